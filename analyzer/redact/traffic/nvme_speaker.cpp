#include <fmt/core.h>

#include <utility>

#include "redact/traffic/pdu_stream.h"
#include "redact/traffic/roce_link.h"

namespace t10pi::redact {
namespace {

constexpr std::uint16_t nvme_port = 4420;

bool is_connect(const Request& request) {
  return request.cdb.size() > 43 && request.cdb[0] == 0x7F && request.cdb[4] == 0x01;
}

std::uint16_t queue_number(const Login& login, const Request& first) {
  if (is_connect(first)) return static_cast<std::uint16_t>(first.cdb[43] << 8U | first.cdb[42]);
  return first.dialect == transport::Dialect::nvme_io ? static_cast<std::uint16_t>(login.connections) : 0;
}

// The capsules of one queue, whatever carries them.
class NvmeQueue : public Speaker {
 public:
  NvmeQueue(const Login& login, const Request& first) : login_(login), queue_(queue_number(login, first)) {}

  void command(const Request& request) final {
    Buffer entry = request.cdb;
    entry.resize(64);
    entry[1] |= 0x40U;  // It has a scatter gather list.
    overwrite(entry, 2, little_endian_fields({{2, request.tag}}));
    const Buffer names = is_connect(request) ? connect_data() : Buffer();
    constexpr std::uint8_t in_capsule = 0x01;
    overwrite(entry, 24,
              names.empty() ? descriptor(request)
                            : little_endian_fields({{8}, {7, names.size()}, {1, in_capsule}}));
    if (!closed_) send_command(entry, names);
  }

  void data(const Request& request, const Piece& piece) final {
    if (!closed_ && !is_connect(request)) send_data(request, piece);
  }

  void status(const Request& request, const Answer& answer) final {
    Buffer entry = is_connect(request) ? little_endian_fields({{2, controller()}}) : answer.sense;
    entry.resize(8);
    append(entry,
           little_endian_fields({{2}, {2, queue_}, {2, request.tag}, {2, std::uint64_t{answer.code} << 1U}}));
    if (!closed_) send_completion(entry, answer.damaged);
  }

  // A command ends without a completion only when its queue does.
  void abort(const Request& /*request*/) final {
    if (!std::exchange(closed_, true)) close(true);
  }
  void hang_up() final {
    if (!std::exchange(closed_, true)) close(false);
  }

 protected:
  [[nodiscard]] virtual Buffer descriptor(const Request& request) const = 0;
  virtual void send_command(Bytes entry, Bytes in_capsule) = 0;
  virtual void send_data(const Request& request, const Piece& piece) = 0;
  virtual void send_completion(Bytes entry, bool damaged) = 0;
  virtual void close(bool in_error) = 0;

 private:
  [[nodiscard]] std::uint32_t controller() const { return login_.number % 0xFFF0; }

  [[nodiscard]] Buffer connect_data() const {
    Buffer data =
        little_endian_fields({{16, login_.initiator}, {2, queue_ == 0 ? 0xFFFF : controller()}, {1006}});
    overwrite(
        data, 256,
        bytes_of(login_.is_discovery ? "nqn.2014-08.org.nvmexpress.discovery"
                                     : fmt::format("nqn.2000-01.invalid.redacted:target-{}", login_.target)));
    overwrite(data, 512, bytes_of(fmt::format("nqn.2000-01.invalid.redacted:host-{}", login_.initiator)));
    return data;
  }

  Login login_;
  std::uint16_t queue_;
  bool closed_ = false;
};

class NvmeOverTcp final : public NvmeQueue {
 public:
  NvmeOverTcp(Stage& stage, const Login& login, const Request& first)
      : NvmeQueue(login, first), stream_(stage, login, nvme_port, false) {
    if (is_connect(first)) {
      const std::uint64_t digests = login.digests ? 3 : 0;
      stream_.send(From::initiator, header(0x00, little_endian_fields({{3}, {1, digests}, {116}})));
      stream_.send(From::target,
                   header(0x01, little_endian_fields({{3}, {1, digests}, {4, 0x100'0000}, {112}})));
    }
    stream_.use_digests(login.digests);
  }

  [[nodiscard]] std::uint64_t largest_piece() const override { return PduStream::largest_data; }
  void outlast_loss() override { stream_.outlast_loss(); }

 private:
  [[nodiscard]] Buffer header(std::uint8_t type, Bytes specific, std::uint64_t data_length = 0,
                              unsigned flags = 0) const {
    const std::size_t length = 8 + specific.size();
    const std::size_t digest = stream_.digest_size();
    const bool has_data = data_length != 0;
    if (digest != 0) flags |= has_data ? 3U : 1U;
    Buffer bytes = little_endian_fields({{1, type},
                                         {1, flags},
                                         {1, length},
                                         {1, has_data ? length + digest : 0},
                                         {4, length + digest + (has_data ? data_length + digest : 0)}});
    append(bytes, specific);
    return bytes;
  }

  [[nodiscard]] Buffer descriptor(const Request& request) const override {
    constexpr std::uint8_t by_transport = 0x5A;
    return little_endian_fields({{8}, {7, request.length()}, {1, by_transport}});
  }

  void send_command(Bytes entry, Bytes in_capsule) override {
    stream_.send(From::initiator, header(0x04, entry, in_capsule.size()), in_capsule);
  }

  void send_data(const Request& request, const Piece& piece) override {
    const bool writes = piece.direction == Direction::write;
    const auto about = [&](Range range) {
      return little_endian_fields(
          {{2, request.tag}, {2, writes ? request.tag : 0U}, {4, range.begin}, {4, range.size()}, {4}});
    };
    if (writes && piece.range.begin == 0) stream_.send(From::target, header(0x09, about({0, piece.total})));
    stream_.send(
        header(writes ? 0x06 : 0x07, about(piece.range), piece.range.size(), piece.is_last ? 4U : 0U), piece);
  }

  void send_completion(Bytes entry, bool damaged) override {
    stream_.send(From::target, header(0x05, entry), {}, damaged);
  }

  void close(bool in_error) override {
    stream_.use_digests(false);
    constexpr std::uint16_t sequence_error = 2;
    if (in_error) stream_.send(From::target, header(0x03, little_endian_fields({{2, sequence_error}, {14}})));
    stream_.close();
  }

  PduStream stream_;
};

class NvmeOverRdma final : public NvmeQueue {
 public:
  NvmeOverRdma(Stage& stage, const Login& login, const Request& first)
      : NvmeQueue(login, first),
        link_(stage, login, nvme_port,
              little_endian_fields({{2}, {2, queue_number(login, first)}, {2, 128}, {2, 127}}),
              little_endian_fields({{2}, {2, 128}})) {}

  [[nodiscard]] std::uint64_t largest_piece() const override { return RoceLink::mtu; }
  void outlast_loss() override { link_.outlast_loss(); }

 private:
  [[nodiscard]] Buffer descriptor(const Request& request) const override {
    constexpr std::uint8_t keyed = 0x40;
    if (request.length() == 0) return little_endian_fields({{15}, {1, keyed}});
    const Direction direction = request.write_length != 0 ? Direction::write : Direction::read;
    return little_endian_fields({{8, RoceLink::buffer_address},
                                 {3, request.length()},
                                 {4, RoceLink::key_of(request, direction)},
                                 {1, keyed}});
  }

  void send_command(Bytes entry, Bytes in_capsule) override {
    Buffer capsule(entry.begin(), entry.end());
    append(capsule, in_capsule);
    link_.send(From::initiator, capsule);
  }

  void send_data(const Request& request, const Piece& piece) override { link_.move(request, piece); }
  void send_completion(Bytes entry, bool damaged) override { link_.send(From::target, entry, damaged); }
  void close(bool /*in_error*/) override { link_.disconnect(); }

  RoceLink link_;
};

}  // namespace

std::unique_ptr<Speaker> open_nvme(Stage& stage, const Login& login, const Request& first) {
  if (login.protocol == transport::Protocol::nvme_rdma)
    return std::make_unique<NvmeOverRdma>(stage, login, first);
  return std::make_unique<NvmeOverTcp>(stage, login, first);
}

}  // namespace t10pi::redact

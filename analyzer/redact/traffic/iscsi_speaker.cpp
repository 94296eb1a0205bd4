#include <fmt/core.h>

#include <algorithm>

#include "redact/traffic/pdu_stream.h"
#include "redact/traffic/roce_link.h"

namespace t10pi::redact {
namespace {

constexpr std::uint16_t iscsi_port = 3260;
constexpr std::uint32_t no_tag = 0xFFFF'FFFF;
constexpr std::uint32_t management_tag = 0x1'0000;  // Above those of commands.
constexpr std::uint8_t final_pdu = 0x80;

// The first 20 bytes of every header.
struct PduLead {
  std::uint8_t opcode = 0;
  std::uint8_t flags = final_pdu;
  std::uint16_t status = 0;
  std::uint64_t data_length = 0;
  std::uint64_t lun = 0;
  std::uint32_t tag = no_tag;
};

Buffer pdu_header(const PduLead& lead, std::initializer_list<scan::HeaderField> rest) {
  Buffer header = big_endian_fields({{1, lead.opcode},
                                     {1, lead.flags},
                                     {2, lead.status},
                                     {4, lead.data_length},
                                     {8, lead.lun},
                                     {4, lead.tag}});
  append(header, big_endian_fields(rest));
  header.resize(48);
  return header;
}

Buffer with_length(Bytes sense) {
  Buffer data = sense.empty() ? Buffer() : big_endian_fields({{2, sense.size()}});
  append(data, sense);
  return data;
}

// The PDUs that iSCSI and iSER share.
class IscsiTalk : public Speaker {
 public:
  explicit IscsiTalk(std::shared_ptr<Login> login) : login_(std::move(login)) {}

  void log_in(std::string_view own_keys) {
    if (!login_->named) return;
    const std::uint32_t session = login_->number % 0xFFFF + 1;
    const std::uint64_t isid = std::uint64_t{0x8000'0000'0000U | login_->number} << 16U;
    const std::string common =
        fmt::format("{}\nInitialR2T=Yes\nImmediateData=No\nMaxBurstLength=16776192\n", own_keys);
    const Buffer asking =
        keys(fmt::format("InitiatorName=iqn.2000-01.invalid.redacted:host-{}\n"
                         "TargetName=iqn.2000-01.invalid.redacted:target-{}\nSessionType=Normal\n{}",
                         login_->initiator, login_->target, common));
    const Buffer answer = keys(login_->has_portal_group
                                   ? fmt::format("TargetPortalGroupTag={}\n{}", login_->target_port, common)
                                   : common);
    constexpr std::uint8_t to_full_feature_phase = 0x87;
    send(From::initiator,
         pdu_header({0x43, to_full_feature_phase, 0, asking.size(),
                     isid | (login_->connections > 1 ? session : 0U), management_tag},
                    {{2, login_->connections - 1}, {2}, {4, login_->next_command}, {4, next_status_}}),
         asking);
    send(From::target,
         from_target({0x23, to_full_feature_phase, 0, answer.size(), isid | session, management_tag}, 0),
         answer);
  }

  void command(const Request& request) override {
    constexpr std::uint8_t simple_task = 0x01;
    const auto flags =
        static_cast<std::uint8_t>(final_pdu | simple_task | (request.read_length != 0 ? 0x40U : 0U) |
                                  (request.write_length != 0 ? 0x20U : 0U));
    Buffer header = pdu_header({0x01, flags, 0, 0, request.lun.bytes, request.tag},
                               {{4, request.length()}, {4, login_->next_command++}, {4, next_status_}});
    const Bytes cdb = request.cdb;
    overwrite(header, 32, cdb.first(std::min<std::size_t>(cdb.size(), 16)));
    if (cdb.size() > 16) {
      append(header, big_endian_fields({{2, cdb.size() - 15}, {1, 1}, {1}}));
      append(header, cdb.subspan(16));
      scan::pad_to_words(header);
    }
    if (request.is_bidirectional())
      append(header, big_endian_fields({{2, 5}, {1, 2}, {1}, {4, request.read_length}}));
    header[4] = static_cast<std::uint8_t>((header.size() - 48) / 4);
    send_command(std::move(header), request);
  }

  void status(const Request& request, const Answer& answer) override {
    const std::uint64_t shortfall =
        request.write_length != 0 ? answer.write_shortfall : answer.read_shortfall;
    const std::uint64_t second_shortfall = request.is_bidirectional() ? answer.read_shortfall : 0;
    const auto flags =
        static_cast<std::uint8_t>(final_pdu | (shortfall != 0 ? 0x02U : 0U) |
                                  (answer.overflowed ? 0x04U : 0U) | (second_shortfall != 0 ? 0x08U : 0U));
    const Buffer data = with_length(answer.sense);
    Buffer header = from_target({0x21, flags, answer.code, data.size(), 0, request.tag}, 0);
    overwrite(header, 40, big_endian_fields({{4, second_shortfall}, {4, answer.overflowed ? 1 : shortfall}}));
    send(From::target, std::move(header), data, answer.damaged);
  }

  void abort(const Request& request) override {
    constexpr std::uint8_t abort_task = 0x81;
    send(From::initiator, pdu_header({0x42, abort_task, 0, 0, request.lun.bytes, management_tag},
                                     {{4, request.tag}, {4, login_->next_command}, {4, next_status_}}));
    send(From::target, from_target({.opcode = 0x22, .tag = management_tag}, 0));
  }

  void attention(Lun lun, Bytes sense) override {
    const Buffer data = with_length(sense);
    send(From::target, from_target({.opcode = 0x32, .data_length = data.size(), .lun = lun.bytes}, 0), data);
  }

 protected:
  void send(From from, Buffer header, Bytes data = {}, bool damaged = false) {
    carry(from, std::move(header), data, damaged);
  }
  virtual void carry(From from, Buffer header, Bytes data, bool damaged) = 0;
  virtual void send_command(Buffer header, const Request& request) = 0;

  // Only a PDU that has a status takes a status number.
  Buffer from_target(const PduLead& lead, std::uint32_t transfer_tag, bool has_status = true) {
    constexpr std::uint32_t window = 65535;
    return pdu_header(lead, {{4, transfer_tag},
                             {4, has_status ? next_status_++ : next_status_},
                             {4, login_->next_command},
                             {4, login_->next_command + window}});
  }
  [[nodiscard]] std::uint32_t next_status() const { return next_status_; }

 private:
  static Buffer keys(std::string lines) {
    std::ranges::replace(lines, '\n', '\0');
    return {lines.begin(), lines.end()};
  }

  std::shared_ptr<Login> login_;
  std::uint32_t next_status_ = 1;
};

class IscsiOverTcp final : public IscsiTalk {
 public:
  IscsiOverTcp(Stage& stage, const std::shared_ptr<Login>& login)
      : IscsiTalk(login), stream_(stage, *login, iscsi_port, true) {
    log_in(fmt::format("HeaderDigest={0}\nDataDigest={0}\nMaxRecvDataSegmentLength=16777215",
                       login->digests ? "CRC32C" : "None"));
    stream_.use_digests(login->digests);
  }

  [[nodiscard]] std::uint64_t largest_piece() const override { return PduStream::largest_data; }

  void data(const Request& request, const Piece& piece) override {
    if (piece.range.begin == 0) next_data_ = 0;
    PduLead lead{0x25, piece.is_last ? final_pdu : std::uint8_t{0}, 0, piece.range.size(), 0, request.tag};
    Buffer header;
    if (piece.direction == Direction::read) {
      header = from_target(lead, no_tag, false);
    } else {
      if (piece.range.begin == 0) solicit(request, piece.total);
      lead.opcode = 0x05;
      lead.lun = request.lun.bytes;
      header = pdu_header(lead, {{4, request.serial}, {4}, {4, next_status()}});
    }
    overwrite(header, 36, big_endian_fields({{4, next_data_++}, {4, piece.range.begin}}));
    stream_.send(std::move(header), piece);
  }

  void outlast_loss() override { stream_.outlast_loss(); }
  void hang_up() override { stream_.close(); }

 private:
  void solicit(const Request& request, std::uint64_t length) {
    Buffer header =
        from_target({.opcode = 0x31, .lun = request.lun.bytes, .tag = request.tag}, request.serial, false);
    overwrite(header, 44, big_endian_fields({{4, length}}));
    send(From::target, std::move(header));
  }

  void carry(From from, Buffer header, Bytes data, bool damaged) override {
    stream_.send(from, std::move(header), data, damaged);
  }
  void send_command(Buffer header, const Request& /*request*/) override {
    send(From::initiator, std::move(header));
  }

  PduStream stream_;
  std::uint32_t next_data_ = 0;
};

class Iser final : public IscsiTalk {
 public:
  Iser(Stage& stage, const std::shared_ptr<Login>& login)
      : IscsiTalk(login), link_(stage, *login, iscsi_port, Buffer{0xC0}, Buffer{0xC0}) {
    log_in("HeaderDigest=None\nDataDigest=None\nRDMAExtensions=Yes");
  }

  [[nodiscard]] std::uint64_t largest_piece() const override { return RoceLink::mtu; }
  void data(const Request& request, const Piece& piece) override { link_.move(request, piece); }
  void outlast_loss() override { link_.outlast_loss(); }
  void hang_up() override { link_.disconnect(); }

 private:
  static constexpr std::uint8_t control_pdu = 0x10;

  void carry(From from, Buffer header, Bytes data, bool damaged) override {
    Buffer message = big_endian_fields({{1, control_pdu}, {27}});
    append(message, header);
    append(message, data);
    link_.send(from, message, damaged);
  }

  void send_command(Buffer header, const Request& request) override {
    Buffer message = big_endian_fields({{1, control_pdu | (request.write_length != 0 ? 0x08U : 0U) |
                                                (request.read_length != 0 ? 0x04U : 0U)},
                                        {27}});
    for (const Direction direction : {Direction::write, Direction::read}) {
      const bool writes = direction == Direction::write;
      if ((writes ? request.write_length : request.read_length) == 0) continue;
      overwrite(
          message, writes ? 4 : 16,
          big_endian_fields({{4, RoceLink::key_of(request, direction)}, {8, RoceLink::buffer_address}}));
    }
    append(message, header);
    link_.send(From::initiator, message);
  }

  RoceLink link_;
};

}  // namespace

std::unique_ptr<Speaker> open_iscsi(Stage& stage, const std::shared_ptr<Login>& login) {
  if (login->protocol == transport::Protocol::iser) return std::make_unique<Iser>(stage, login);
  return std::make_unique<IscsiOverTcp>(stage, login);
}

}  // namespace t10pi::redact

#include <deque>

#include "support/rdma/link.h"

namespace t10pi::test {
namespace {

class IwarpLink final : public RdmaLink {
 public:
  IwarpLink(Wire& wire, const LinkOptions& options)
      : wire_(&wire),
        options_(options),
        tcp_(wire,
             {.initiator_host = options.hosts.source,
              .target_host = options.hosts.destination,
              .initiator_port = static_cast<std::uint16_t>(40000 + options.path),
              .handshake = options.handshake,
              .segment_sizes = options.tcp_segment_sizes},
             options.tcp_port) {
    if (!options.handshake) return;
    send_start_frame(From::initiator, "MPA ID Req Frame", options.request_data);
    send_start_frame(From::target, "MPA ID Rep Frame", options.reply_data);
  }

  void send(From from, View message) override {
    const std::uint32_t number = ++sends_[from == From::initiator ? 0 : 1];
    for_each_piece(message, options_.mtu, [&](View piece, std::size_t offset, bool is_last) {
      send_fpdu(from,
                join({be(2, is_last ? 0x4143 : 0x0143), be(8, 0), be(4, number), be(4, offset), piece}));
    });
  }

  void write(RemoteBuffer to, View data) override { place(From::target, 0, to, data); }

  void request_read(RemoteBuffer from, std::size_t length) override {
    // As a target does that takes the first free buffer.
    sinks_.push_back({0x77, sinks_.empty() ? 0 : sinks_.back().address + 0x1000000});
    send_fpdu(From::target,
              join({be(2, 0x4141), be(8, 1), be(4, ++reads_), be(4, 0), be(4, sinks_.back().key),
                    be(8, sinks_.back().address), be(4, length), be(4, from.key), be(8, from.address)}));
  }

  void answer_read(View data) override {
    place(From::initiator, 2, sinks_.at(0), data);
    sinks_.pop_front();
  }

  void disconnect() override { tcp_.close(); }

 private:
  [[nodiscard]] bool has_crcs() const { return options_.carrier != Carrier::iwarp_without_crc; }
  [[nodiscard]] bool has_markers() const { return options_.carrier == Carrier::iwarp_with_markers; }

  void send_start_frame(From from, std::string_view key, View private_data) {
    const unsigned flags = 0x10U | (has_crcs() ? 0x40U : 0U) | (has_markers() ? 0x80U : 0U);
    tcp_.send(from, join({ascii(key), be(1, flags), Buffer{2}, be(2, 4 + private_data.size()),
                          be(4, 0x00100010), private_data}));
  }

  void place(From from, unsigned opcode, RemoteBuffer to, View data) {
    for_each_piece(data, options_.mtu, [&](View piece, std::size_t offset, bool is_last) {
      send_fpdu(from, join({be(2, (is_last ? 0xC140U : 0x8140U) | opcode), be(4, to.key),
                            be(8, to.address + offset), piece}));
    });
  }

  void send_fpdu(From from, View segment) {
    const Buffer plain = join({be(2, segment.size()), segment, Buffer(padding(2 + segment.size()) + 4)});
    std::size_t& sent = sent_[from == From::initiator ? 0 : 1];
    const std::size_t lead = has_markers() && sent % 512 == 0 ? 4 : 0;
    Buffer fpdu;
    for (const std::uint8_t byte : plain) {
      if (has_markers() && (sent + fpdu.size()) % 512 == 0)
        append(fpdu, be(4, fpdu.empty() ? 0 : fpdu.size() - lead));
      fpdu.push_back(byte);
    }
    if (has_crcs()) put(fpdu, fpdu.size() - 4, le32(wire_->crcs.digest(View(fpdu).first(fpdu.size() - 4))));
    sent += fpdu.size();
    tcp_.send(from, fpdu);
  }

  Wire* wire_;
  LinkOptions options_;
  TcpConnection tcp_;
  std::array<std::uint32_t, 2> sends_{};
  std::array<std::size_t, 2> sent_{};
  std::uint32_t reads_ = 0;
  std::deque<RemoteBuffer> sinks_;
};

}  // namespace

std::unique_ptr<RdmaLink> open_iwarp_link(Wire& wire, const LinkOptions& options) {
  return std::make_unique<IwarpLink>(wire, options);
}

}  // namespace t10pi::test

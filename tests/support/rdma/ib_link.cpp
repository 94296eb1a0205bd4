#include <bit>
#include <deque>

#include "support/rdma/link.h"

namespace t10pi::test {
namespace {

// First, Middle, Last and Only.
using Opcodes = std::array<std::uint8_t, 4>;
constexpr Opcodes send_opcodes{0x00, 0x01, 0x02, 0x04};
constexpr Opcodes write_opcodes{0x06, 0x07, 0x08, 0x0A};
constexpr Opcodes response_opcodes{0x0D, 0x0E, 0x0F, 0x10};

std::uint8_t opcode_for(const Opcodes& opcodes, std::size_t offset, bool is_last) {
  if (offset == 0) return opcodes[is_last ? 3 : 0];
  return opcodes[is_last ? 2 : 1];
}

Buffer target_header(RemoteBuffer buffer, std::size_t length) {
  return join({be(8, buffer.address), be(4, buffer.key), be(4, length)});
}

class IbLink final : public RdmaLink {
 public:
  IbLink(Wire& wire, const LinkOptions& options)
      : wire_(&wire), options_(options), psns_(options.first_psns) {
    if (options.handshake) shake_hands();
  }

  void send(From from, View message) override { request(from, send_opcodes, {}, message); }
  void write(RemoteBuffer to, View data) override {
    request(From::target, write_opcodes, target_header(to, data.size()), data);
  }

  void request_read(RemoteBuffer from, std::size_t length) override {
    reads_.push_back(psns_[1]);
    emit(From::target, 0x0C, psns_[1], target_header(from, length), {});
    psns_[1] += static_cast<std::uint32_t>(length == 0 ? 1 : (length + options_.mtu - 1) / options_.mtu);
  }

  void answer_read(View data) override {
    std::uint32_t psn = reads_.at(0);
    reads_.pop_front();
    for_each_piece(data, options_.mtu, [&](View piece, std::size_t offset, bool is_last) {
      emit(From::initiator, opcode_for(response_opcodes, offset, is_last), psn++,
           offset == 0 || is_last ? View(acknowledgement_) : View{}, piece);
    });
  }

  void disconnect() override {
    manage(From::initiator, 0x15, join({be(4, id(0)), be(4, id(1)), be(3, queue_pair(1))}));
  }

 private:
  static std::size_t side(From from) { return from == From::initiator ? 0 : 1; }
  [[nodiscard]] std::uint64_t queue_pair(std::size_t of) const { return 17 + 2 * options_.path + of; }
  [[nodiscard]] std::uint64_t id(std::size_t of) const { return 0xC0DE0000 + queue_pair(of); }

  void shake_hands() {
    Buffer asked(140);
    put_be(asked, 0, 4, id(0));
    put_be(asked, 8, 8, options_.native_handshake ? 0x0002C903000A0B0CU : 0x01060000U + options_.tcp_port);
    put_be(asked, 32, 3, queue_pair(0));
    put_be(asked, 44, 3, psns_[1]);
    put_be(asked, 50, 1, static_cast<std::uint64_t>(std::countr_zero(options_.mtu / 128)) << 4U);
    manage(From::initiator, 0x10,
           join({asked, Buffer(options_.native_handshake ? 0 : 36), options_.request_data}));
    Buffer given = join({be(4, id(1)), be(4, id(0)), Buffer(28)});
    put_be(given, 12, 3, queue_pair(1));
    put_be(given, 20, 3, psns_[0]);
    manage(From::target, 0x13, join({given, options_.reply_data}));
    manage(From::initiator, 0x14, join({be(4, id(0)), be(4, id(1))}));
  }

  void manage(From from, std::uint16_t attribute, View body) {
    Buffer datagram = join({Buffer{1, 7, 2, 3}, Buffer(12), be(2, attribute), Buffer(6), body});
    datagram.resize(256);
    emit(from, 0x64, 0, be(8, 0x8001000000000001), datagram);
  }

  void request(From from, const Opcodes& opcodes, View first_header, View data) {
    std::uint32_t& psn = psns_[side(from)];
    for_each_piece(data, options_.mtu, [&](View piece, std::size_t offset, bool is_last) {
      emit(from, opcode_for(opcodes, offset, is_last), psn++, offset == 0 ? first_header : View{}, piece);
    });
    emit(from == From::initiator ? From::target : From::initiator, 0x11, psn - 1, acknowledgement_, {});
  }

  void emit(From from, std::uint8_t opcode, std::uint32_t psn, View extension, View payload) {
    Buffer base{
        opcode, static_cast<std::uint8_t>(padding(payload.size()) << 4U), 0xFF, 0xFF, 0, 0, 0, 0, 0, 0, 0, 0};
    put_be(base, 5, 3, opcode == 0x64 ? 1 : queue_pair(1 - side(from)));
    put_be(base, 9, 3, psn & 0xFFFFFFU);
    const Route hosts = options_.hosts;
    Packet frame =
        ib_frame(options_.carrier, from == From::initiator ? hosts : Route{hosts.destination, hosts.source},
                 static_cast<std::uint16_t>(49152 + options_.path),
                 join({base, extension, payload, Buffer(padding(payload.size()))}), wire_->crcs);
    wire_->emit(frame.link, std::move(frame.bytes));
  }

  Wire* wire_;
  LinkOptions options_;
  std::array<std::uint32_t, 2> psns_;
  std::deque<std::uint32_t> reads_;
  Buffer acknowledgement_{0x1F, 0, 0, 0};
};

}  // namespace

std::unique_ptr<RdmaLink> open_ib_link(Wire& wire, const LinkOptions& options) {
  return std::make_unique<IbLink>(wire, options);
}

}  // namespace t10pi::test

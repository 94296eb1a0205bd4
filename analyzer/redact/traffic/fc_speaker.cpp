#include <algorithm>

#include "base/crc32.h"
#include "redact/traffic/speaker.h"
#include "scan/tcp_replay.h"

namespace t10pi::redact {
namespace {

// The bits of F_CTL.
constexpr std::uint32_t by_responder = 1U << 23U;
constexpr std::uint32_t first_sequence = 1U << 21U;
constexpr std::uint32_t last_sequence = 1U << 20U;
constexpr std::uint32_t ends_sequence = 1U << 19U;
constexpr std::uint32_t passes_initiative = 1U << 16U;
constexpr std::uint32_t has_offset = 1U << 3U;
constexpr std::uint32_t opens_exchange = first_sequence | ends_sequence | passes_initiative;
constexpr std::uint32_t closes_exchange = last_sequence | ends_sequence | passes_initiative;

constexpr std::uint16_t link_service_exchange = 0xFFFE;
constexpr std::uint64_t largest_fc_payload = 2048;

struct FcHeader {
  From from = From::initiator;
  std::uint8_t routing = 0;
  std::uint32_t control = 0;
  std::uint16_t exchange = 0;
  std::uint8_t type = 0x08;  // FCP
  std::uint64_t count = 0;
  std::uint64_t parameter = 0;
};

// FCP over FCoE, FCIP or a bare link.
class FibreChannel final : public Speaker {
 public:
  FibreChannel(Stage& stage, const Login& login)
      : stage_(stage),
        protocol_(login.protocol),
        // A login is one pair of ports, so each gets an initiator port of its own.
        ports_{0x01'0000 + login.number % 0x7F'0000, 0x80'0000 + login.target_port % 0x6F'0000},
        names_{0x2000'0200'0000'0000U + login.initiator, 0x2100'0200'0000'0000U + login.target},
        flow_(flow_of(stage, login, 3225)) {
    if (protocol_ == transport::Protocol::fcip)
      tunnel_.emplace(stage.frames, flow_, stage.now, stage.connections);
    if (!login.named) return;
    const auto port_login = [&](std::uint8_t code, std::uint64_t name) {
      return big_endian_fields({{1, code}, {3}, {8, 0x2020'000A'8000'0800}, {8}, {8, name}, {8, name}, {80}});
    };
    const auto process_login = [](std::uint8_t code, std::uint32_t role) {
      return big_endian_fields({{1, code}, {1, 16}, {2, 20}, {4, 0x0800'2100}, {8}, {4, role}});
    };
    link_service(port_login(0x03, names_[0]), port_login(0x02, names_[1]));
    link_service(process_login(0x20, 0x22), process_login(0x02, 0x12));
  }

  [[nodiscard]] std::uint64_t largest_piece() const override { return largest_fc_payload; }

  void command(const Request& request) override {
    Buffer cdb = request.cdb;
    cdb.resize(std::max<std::size_t>(cdb.size(), 16));
    scan::pad_to_words(cdb);
    const std::uint64_t flags =
        (cdb.size() - 16) | (request.read_length != 0 ? 2U : 0U) | (request.write_length != 0 ? 1U : 0U);
    Buffer payload = big_endian_fields({{8, request.lun.bytes}, {4, flags}});
    append(payload, cdb);
    append(payload, big_endian_fields({{4, request.length()}}));
    if (request.is_bidirectional()) append(payload, big_endian_fields({{4, request.read_length}}));
    send({From::initiator, 0x06, opens_exchange, request.tag}, payload);
  }

  void data(const Request& request, const Piece& piece) override {
    const bool writes = piece.direction == Direction::write;
    if (piece.range.begin == 0) {
      count_ = 0;
      if (writes) {
        send({From::target, 0x05, ends_sequence | passes_initiative, request.tag},
             big_endian_fields({{4}, {4, piece.total}, {4}}));
      }
    }
    const std::uint32_t ending = ends_sequence | (writes ? passes_initiative : 0U);
    const Buffer stand_in(piece.fate == Fate::snapped ? piece.range.size() : 0);
    send({sender_of(piece.direction), 0x01, has_offset | (piece.is_last ? ending : 0U), request.tag, 0x08,
          count_, piece.range.begin},
         piece.fate == Fate::snapped ? Bytes(stand_in) : piece.bytes, piece.fate);
    count_ += (piece.range.size() + largest_fc_payload - 1) / largest_fc_payload;
  }

  void status(const Request& request, const Answer& answer) override {
    const std::uint64_t shortfall =
        request.write_length != 0 ? answer.write_shortfall : answer.read_shortfall;
    unsigned flags = (answer.sense.empty() ? 0U : 0x02U) | (answer.overflowed ? 0x04U : 0U) |
                     (shortfall != 0 ? 0x08U : 0U);
    if (request.is_bidirectional()) flags |= answer.read_shortfall != 0 ? 0xC0U : 0x80U;
    Buffer payload = big_endian_fields({{10},
                                        {1, flags},
                                        {1, answer.code},
                                        {4, answer.overflowed ? 1 : shortfall},
                                        {4, answer.sense.size()},
                                        {4}});
    append(payload, answer.sense);
    if (request.is_bidirectional()) append(payload, big_endian_fields({{4, answer.read_shortfall}}));
    send({From::target, 0x07, closes_exchange, request.tag}, payload,
         answer.damaged ? Fate::damaged : Fate::captured);
  }

  void abort(const Request& request) override {
    send({From::initiator, 0x81, ends_sequence | passes_initiative, request.tag, 0x00}, {});
    send({From::target, 0x84, closes_exchange, request.tag, 0x00},
         big_endian_fields({{4}, {2, request.tag}, {2, request.tag}, {4, 0xFFFF}}));
  }

  void hang_up() override {
    link_service(big_endian_fields({{4, 0x0500'0000}, {4, ports_[0]}, {8, names_[0]}}),
                 big_endian_fields({{4, 0x0200'0000}}));
    if (tunnel_) tunnel_->close(stage_.now);
  }

 private:
  void link_service(Bytes request, Bytes reply) {
    send({From::initiator, 0x22, opens_exchange, link_service_exchange, 0x01}, request);
    send({From::target, 0x23, closes_exchange, link_service_exchange, 0x01}, reply);
  }

  void send(const FcHeader& header, Bytes payload, Fate fate = Fate::captured) {
    if (header.count == 0) ++sequence_;
    if (fate == Fate::lost) return;
    const auto side = static_cast<std::size_t>(header.from);
    const std::size_t fill = -payload.size() % 4;
    const std::uint16_t responder =
        (header.control & first_sequence) != 0 ? std::uint16_t{0xFFFF} : header.exchange;
    Buffer frame = big_endian_fields({{1, header.routing},
                                      {3, ports_[1 - side]},
                                      {4, ports_[side]},
                                      {1, header.type},
                                      {3, header.control | (side == 1 ? by_responder : 0U) | fill},
                                      {1, sequence_},
                                      {1},
                                      {2, header.count},
                                      {2, header.exchange},
                                      {2, responder},
                                      {4, header.parameter}});
    append(frame, payload);
    scan::pad_to_words(frame);
    append(frame, little_endian_fields({{4, crc32(0, frame) ^ (fate == Fate::damaged ? 1U : 0U)}}));
    carry(header, frame, fate == Fate::snapped ? payload.size() + fill + 8 : 0);
  }

  void carry(const FcHeader& header, Bytes frame, std::size_t cut_off) {
    const auto side = static_cast<std::size_t>(header.from);
    const bool starts = header.count == 0;
    const bool ends = (header.control & ends_sequence) != 0;
    const std::uint32_t sof = starts ? 0x2E : 0x36;
    const std::uint32_t eof = ends ? 0x42 : 0x41;
    const auto twice_and_inverted = [](std::uint32_t code) { return (code * 0x0101'0101U) ^ 0xFFFFU; };
    const std::size_t words = (frame.size() + 36) / 4;
    constexpr std::uint64_t fabric_mac = 0x0EFC'0000'0000;

    Buffer bytes = big_endian_fields({{4, starts ? 0xBCB5'5656U : 0xBCB5'3636U}});
    std::uint32_t trailer = ends ? 0xBC95'7575 : 0xBC95'D5D5;
    if (protocol_ == transport::Protocol::fcoe) {
      bytes = big_endian_fields(
          {{6, fabric_mac | ports_[1 - side]}, {6, fabric_mac | ports_[side]}, {2, 0x8906}, {14, sof}});
      trailer = eof << 24U;
    } else if (tunnel_) {
      bytes = big_endian_fields({{8, 0x0101'FEFE'0101'FEFE},
                                 {4, 0xFFFF},
                                 {2, words},
                                 {2, ~words},
                                 {12},
                                 {4, twice_and_inverted(sof)}});
      trailer = twice_and_inverted(eof);
    }
    append(bytes, frame);
    append(bytes, big_endian_fields({{4, trailer}}));
    bytes.resize(bytes.size() - cut_off);
    if (!tunnel_) {
      return stage_.frames.add(stage_.now, link_of(protocol_), std::move(bytes),
                               static_cast<std::uint32_t>(cut_off));
    }
    const net::Flow way = side == 0 ? flow_ : flow_.reversed();
    tunnel_->send(way, stage_.now, bytes, 0);
    tunnel_->send_snapped(way, stage_.now, cut_off);
  }

  Stage& stage_;
  transport::Protocol protocol_;
  std::array<std::uint32_t, 2> ports_;  // By From.
  std::array<std::uint64_t, 2> names_;
  net::Flow flow_;
  std::optional<scan::TcpReplay> tunnel_;
  std::uint8_t sequence_ = 0;
  std::uint64_t count_ = 0;
};

}  // namespace

std::unique_ptr<Speaker> open_fibre_channel(Stage& stage, const Login& login) {
  return std::make_unique<FibreChannel>(stage, login);
}

}  // namespace t10pi::redact

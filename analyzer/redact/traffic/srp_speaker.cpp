#include <algorithm>

#include "redact/traffic/roce_link.h"

namespace t10pi::redact {
namespace {

constexpr std::uint16_t srp_port = 5555;
constexpr std::uint32_t largest_unit = 512;
constexpr std::uint16_t direct_buffers = 0x0002;

Buffer srp_login_request(const Login& login) {
  if (!login.named) return {};
  return big_endian_fields({{8},
                            {2, direct_buffers},
                            {2},
                            {4, largest_unit},
                            {16, login.initiator},
                            {8, 0x0200'0000'0000'0000},
                            {8, login.target}});
}

Buffer srp_login_reply(const Login& login) {
  if (!login.named) return {};
  return big_endian_fields(
      {{1, 0xC0}, {3}, {4, 65535}, {8}, {4, largest_unit}, {4, largest_unit}, {2, direct_buffers}});
}

class Srp final : public Speaker {
 public:
  Srp(Stage& stage, const Login& login)
      : link_(stage, login, srp_port, srp_login_request(login), srp_login_reply(login)) {}

  [[nodiscard]] std::uint64_t largest_piece() const override { return RoceLink::mtu; }

  void command(const Request& request) override {
    Buffer cdb = request.cdb;
    cdb.resize(std::max<std::size_t>(cdb.size(), 16));
    scan::pad_to_words(cdb);
    const unsigned formats =
        (request.write_length != 0 ? 0x10U : 0U) | (request.read_length != 0 ? 0x01U : 0U);
    Buffer unit = big_endian_fields({{1, 0x02},
                                     {4},
                                     {1, formats},
                                     {2},
                                     {8, request.tag},
                                     {4},
                                     {8, request.lun.bytes},
                                     {4, cdb.size() - 16}});
    append(unit, cdb);
    for (const Direction direction : {Direction::write, Direction::read}) {
      const std::uint64_t length = direction == Direction::write ? request.write_length : request.read_length;
      if (length == 0) continue;
      append(unit,
             big_endian_fields(
                 {{8, RoceLink::buffer_address}, {4, RoceLink::key_of(request, direction)}, {4, length}}));
    }
    link_.send(From::initiator, unit);
  }

  void data(const Request& request, const Piece& piece) override { link_.move(request, piece); }

  void status(const Request& request, const Answer& answer) override {
    const bool writes = request.write_length != 0;
    unsigned flags = (answer.sense.empty() ? 0U : 0x02U) | (answer.write_shortfall != 0 ? 0x08U : 0U) |
                     (answer.read_shortfall != 0 ? 0x20U : 0U);
    if (answer.overflowed) flags |= writes ? 0x04U : 0x10U;
    Buffer unit = response(request.tag, flags, answer.code);
    append(unit, big_endian_fields({{4, answer.overflowed && writes ? 1 : answer.write_shortfall},
                                    {4, answer.overflowed && !writes ? 1 : answer.read_shortfall},
                                    {4, answer.sense.size()},
                                    {4}}));
    append(unit, answer.sense);
    link_.send(From::target, unit, answer.damaged);
  }

  void abort(const Request& request) override {
    constexpr std::uint64_t own_tag = 0x8000'0000;
    constexpr std::uint8_t abort_task = 0x01;
    link_.send(From::initiator, big_endian_fields({{1, 0x01},
                                                   {7},
                                                   {8, own_tag},
                                                   {4},
                                                   {8, request.lun.bytes},
                                                   {2},
                                                   {1, abort_task},
                                                   {1},
                                                   {8, request.tag},
                                                   {8}}));
    Buffer unit = response(own_tag, 0x01, 0);
    append(unit, big_endian_fields({{12}, {4, 4}, {4}}));
    link_.send(From::target, unit);
  }

  void outlast_loss() override { link_.outlast_loss(); }
  void hang_up() override { link_.disconnect(); }

 private:
  static Buffer response(std::uint64_t tag, unsigned flags, std::uint16_t code) {
    return big_endian_fields({{1, 0xC1}, {3}, {4, 1}, {8, tag}, {2}, {1, flags}, {1, code}});
  }

  RoceLink link_;
};

}  // namespace

std::unique_ptr<Speaker> open_srp(Stage& stage, const Login& login) {
  return std::make_unique<Srp>(stage, login);
}

}  // namespace t10pi::redact

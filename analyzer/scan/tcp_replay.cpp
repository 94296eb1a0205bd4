#include "scan/tcp_replay.h"

#include <algorithm>

namespace t10pi::scan {
namespace {

constexpr std::uint8_t fin = 0x01;
constexpr std::uint8_t syn = 0x02;
constexpr std::uint8_t push = 0x08;
constexpr std::uint8_t ack = 0x10;
constexpr std::size_t largest_payload = 65000;

}  // namespace

TcpReplay::TcpReplay(FrameSink& frames, const net::Flow& from_client, Nanoseconds time, std::uint32_t serial)
    : frames_(frames),
      ends_{from_client.source, from_client.destination},
      next_sequence_{(2 * serial + 1) * 0x9E3779B9U, (2 * serial + 2) * 0x9E3779B9U} {
  add_segment(0, time, syn);
  add_segment(1, time, syn | ack);
  add_segment(0, time, ack);
}

void TcpReplay::send(const net::Flow& flow, Nanoseconds time, Bytes bytes, std::uint64_t lost) {
  const std::size_t side = flow.source == ends_[0] ? 0 : 1;
  while (!bytes.empty()) {
    const std::size_t size = std::min(bytes.size(), largest_payload);
    add_segment(side, time, push | ack, bytes.first(size));
    bytes = bytes.subspan(size);
  }
  if (lost == 0) return;
  next_sequence_[side] += static_cast<std::uint32_t>(lost);
  add_segment(side, time, ack);
  add_segment(1 - side, time, ack);
}

void TcpReplay::send_snapped(const net::Flow& flow, Nanoseconds time, std::uint64_t count) {
  for (std::size_t size = 0; count != 0; count -= size) {
    size = std::min<std::uint64_t>(count, largest_payload);
    add_segment(flow.source == ends_[0] ? 0 : 1, time, push | ack, Buffer(size), size);
  }
}

void TcpReplay::acknowledge(Nanoseconds time) {
  add_segment(0, time, ack);
  add_segment(1, time, ack);
}

void TcpReplay::close(Nanoseconds time) {
  add_segment(0, time, fin | ack);
  add_segment(1, time, fin | ack);
  add_segment(0, time, ack);
}

void TcpReplay::add_segment(std::size_t side, Nanoseconds time, std::uint8_t flags, Bytes payload,
                            std::size_t cut_off) {
  const net::Flow flow{ends_[side], ends_[1 - side]};
  const bool opening = (flags & syn) != 0;
  Buffer segment = big_endian_fields({{2, flow.source.port},
                                      {2, flow.destination.port},
                                      {4, next_sequence_[side]},
                                      {4, (flags & ack) != 0 ? next_sequence_[1 - side] : 0},
                                      {1, opening ? 0x70U : 0x50U},
                                      {1, flags},
                                      {2, 0xFFFF},
                                      {4, 0}});
  // The largest segment size and window scale, so that Wireshark finds nothing amiss in a long transfer.
  if (opening) append(segment, big_endian_fields({{2, 0x0204}, {2, largest_payload}, {4, 0x0103'030E}}));
  append(segment, payload);
  next_sequence_[side] += (flags & (syn | fin)) != 0 ? 1 : static_cast<std::uint32_t>(payload.size());
  Buffer frame = tcp_frame(flow, std::move(segment));
  frame.resize(frame.size() - cut_off);
  frames_.add(time, LinkType::ethernet, std::move(frame), static_cast<std::uint32_t>(cut_off));
}

}  // namespace t10pi::scan

#include "capture/pcapng_section.h"

#include <algorithm>
#include <array>
#include <utility>

#include "capture/file_format.h"
#include "capture/record.h"

namespace t10pi::capture {
namespace {

using namespace pcapng;

// systemd journal entries, Sysdig events and custom blocks.
constexpr std::array<std::uint32_t, 6> other_numbered_blocks{9, 0x204, 0x216, 0x221, 0xBAD, 0x40000BAD};

constexpr std::size_t smallest_block = 12;
constexpr std::size_t interface_header = 16;
constexpr std::size_t packet_header = 28;

}  // namespace

bool PcapngSection::starts(Bytes head) {
  return head.size() >= smallest_block && be32(head, 0) == section_header &&
         (be32(head, 8) == byte_order_magic || le32(head, 8) == byte_order_magic);
}

// How much of a block note_block needs to see.
std::size_t PcapngSection::header_size(Bytes block) const {
  const bool interface = block.size() >= 4 && word(block, 0, big_endian_) == interface_description;
  return interface ? interface_header : smallest_block;
}

std::size_t PcapngSection::read(Space space) {
  if (block_left_ == 0) {
    const Bytes head = file_.peek(header_size(file_.peek(smallest_block)));
    complete_ = head.empty() || (started_ && starts(head));
    if (complete_) return 0;
    if (head.size() < header_size(head)) throw FileCut();
  }
  const Space got = space.first(file_.read(space));
  for (Space rest = got;; note_block(rest)) {
    const std::size_t passed = std::min<std::uint64_t>(block_left_, rest.size());
    block_left_ -= passed;
    rest = rest.subspan(passed);
    if (rest.size() < header_size(rest) || (started_ && starts(rest))) {
      file_.unread(rest);
      return got.size() - rest.size();
    }
  }
}

void PcapngSection::note_block(Space block) {
  if (!std::exchange(started_, true)) big_endian_ = be32(block, 8) == byte_order_magic;
  // A length too small to be right makes libpcap stop at this block, so what follows does not matter.
  block_left_ = std::max<std::uint64_t>(word(block, 4, big_endian_), smallest_block);

  const std::uint32_t type = word(block, 0, big_endian_);
  if (type == enhanced_packet) {
    note_packet(word(block, 8, big_endian_), packet_header);
  } else if (type == obsolete_packet) {
    note_packet(half_word(block, 8), packet_header);
  } else if (type == simple_packet) {
    // Its captured length follows from the snap length, which libpcap no longer knows.
    const std::uint32_t wire_length = word(block, 8, big_endian_);
    note_packet(0, smallest_block, wire_length);
    if (!interfaces_.empty())
      set_word(block, 8, big_endian_, std::min(wire_length, interfaces_[0].snap_length));
  } else if (type == interface_description) {
    const std::uint32_t snap_length = word(block, 12, big_endian_);
    interfaces_.push_back({to_link_type(half_word(block, 8)), snap_length == 0 ? UINT32_MAX : snap_length});
    set_word(block, 8, big_endian_, 0);
    set_word(block, 12, big_endian_, 0);
  } else if (std::ranges::count(other_numbered_blocks, type) != 0) {
    ++other_records_;
  }
  size_ += block_left_;
}

void PcapngSection::note_packet(std::uint32_t interface, std::size_t data_at, std::uint32_t wire_length) {
  // libpcap reports a packet whose interface was never described.
  const LinkType link = interface < interfaces_.size() ? interfaces_[interface].link : LinkType::ethernet;
  packets_.push_back({link, wire_length, std::exchange(other_records_, 0), interface,
                      static_cast<std::uint32_t>(interfaces_.size()), size_ + data_at});
}

PcapngSection::Packet PcapngSection::take_packet() {
  if (packets_.empty()) throw ReadError("the file is damaged (a packet lies outside its blocks)");
  const Packet packet = packets_.front();
  packets_.pop_front();
  return packet;
}

std::uint16_t PcapngSection::half_word(Bytes block, std::size_t at) const {
  return big_endian_ ? be16(block, at) : __builtin_bswap16(be16(block, at));
}

}  // namespace t10pi::capture

#include "trailer.h"

#include <algorithm>
#include <vector>

#include "pi/tape_crc.h"

namespace t10pi::plugin {
namespace {

// Bytes that are filled from their most significant bit, as the tags need not end on a byte.
class BitWriter {
 public:
  void append(std::uint64_t value, unsigned bits) {
    while (bits-- > 0) {
      if (written_++ % 8 == 0) bytes_.push_back(0);
      bytes_.back() = static_cast<std::uint8_t>(std::uint64_t{bytes_.back()} << 1U | (value >> bits & 1U));
    }
  }
  std::vector<std::uint8_t>& bytes() { return bytes_; }

 private:
  std::vector<std::uint8_t> bytes_;
  unsigned written_ = 0;
};

}  // namespace

FieldKeys keys_of(events::Field field, unsigned bits) {
  switch (field) {
    case events::Field::guard:
      if (bits == 64) return {Key::guard64, Key::guard64_expected, Key::guard_status};
      if (bits == 32) return {Key::guard32, Key::guard32_expected, Key::guard_status};
      return {Key::guard, Key::guard_expected, Key::guard_status};
    case events::Field::ref_tag:
      if (bits > 32) return {Key::ref_tag64, Key::ref_tag64_expected, Key::ref_tag_status};
      return {Key::ref_tag, Key::ref_tag_expected, Key::ref_tag_status};
    case events::Field::app_tag: return {Key::app_tag, Key::app_tag_expected, Key::app_tag_status};
    case events::Field::storage_tag:
      return {Key::storage_tag, Key::storage_tag_expected, Key::storage_tag_status};
    case events::Field::block_crc: break;
  }
  return {Key::block_crc, Key::block_crc_expected, Key::block_crc_status};
}

std::string trailer_bytes(const events::Interval& interval) {
  BitWriter writer;
  std::vector<std::uint8_t>& bytes = writer.bytes();
  if (interval.tape_method) {
    writer.append(interval.crc, 32);
    if (pi::read_tape_crc(*interval.tape_method, bytes) != interval.crc) std::ranges::reverse(bytes);
  } else {
    writer.append(interval.tuple.guard, interval.format.guard_bits);
    writer.append(interval.tuple.app_tag, 16);
    writer.append(interval.tuple.storage_tag, interval.format.storage_tag_bits);
    writer.append(interval.tuple.ref_tag, interval.format.ref_tag_bits());
  }
  return {bytes.begin(), bytes.end()};
}

}  // namespace t10pi::plugin

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/frame.h"
#include "pi/tape_method.h"

namespace t10pi::pi {

// Both take a standard method, not TapeMethod::vendor.
std::uint32_t tape_crc(TapeMethod method, std::uint32_t crc, Bytes data);
std::uint32_t read_tape_crc(TapeMethod method, Bytes four_bytes);

constexpr TapeMethod other_method(TapeMethod method) {
  return method == TapeMethod::rs_crc ? TapeMethod::crc32c : TapeMethod::rs_crc;
}

// The running CRC of a tape block. It stays four bytes behind, as any four may prove to be the last.
class TapeBlockCursor {
 public:
  // With `both_methods`, the other standard method is computed too.
  TapeBlockCursor(TapeMethod method, bool both_methods) : method_(method), both_methods_(both_methods) {}

  void feed(const Chunk& chunk);

  [[nodiscard]] std::uint64_t length() const { return length_; }  // With the CRC.
  [[nodiscard]] std::optional<std::uint32_t> computed(TapeMethod method) const;
  [[nodiscard]] std::uint32_t sent(TapeMethod method) const { return read_tape_crc(method, tail_); }
  [[nodiscard]] bool verifies(TapeMethod method) const {
    return length_ > tape_crc_size && computed(method) == sent(method);
  }
  [[nodiscard]] std::vector<Place> crc_places() const;

 private:
  void add(Bytes data);

  TapeMethod method_;
  bool both_methods_;
  std::uint32_t crc_ = 0;
  std::uint32_t other_crc_ = 0;
  std::uint64_t length_ = 0;
  std::array<std::uint8_t, tape_crc_size> tail_{};  // The newest byte is the last.
  std::array<Place, tape_crc_size> tail_places_{};
};

}  // namespace t10pi::pi

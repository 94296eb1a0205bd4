#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <string_view>

#include "base/bytes.h"

namespace t10pi::hostlog {

// A line, or a part of a long one, in printable ASCII and without quoting, time stamp or colours.
struct Piece {
  std::string_view text;
  std::uint64_t line = 0;  // From 1.
  bool starts_line = true;
  bool stamped = false;        // It had a logger's prefix, so it does not continue a word of the line before.
  std::optional<double> time;  // Seconds since the boot, or since midnight.
};

// Undoes what editors, terminals and mail do to a log. The messages are ASCII, so it needs no code page: with
// its zero bytes dropped, UTF-16 of either order reads like UTF-8, and any other character counts as a space.
class PlainText {
 public:
  explicit PlainText(std::function<void(const Piece&)> take) : take_(std::move(take)) {}

  void add(Bytes bytes);
  void finish();
  [[nodiscard]] std::uint64_t lines() const { return ended_lines_; }

 private:
  void end_line();
  void pass_on(std::size_t length);

  std::function<void(const Piece&)> take_;
  std::string pending_;
  std::uint64_t ended_lines_ = 0;
  bool starts_line_ = true;
  bool after_return_ = false;
};

}  // namespace t10pi::hostlog

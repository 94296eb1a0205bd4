#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace t10pi::hostlog {

// The text that patterns match has single separators: a space, or one of these.
inline constexpr char maybe_wrapped = '\n';  // A line ended, perhaps in the middle of a word or number.
inline constexpr char new_line = '\r';       // A line ended, and the logger began another.

enum class Slot : std::uint8_t {
  ignored,
  // Whose message it is.
  host,
  channel,
  target,
  lun,
  tag,
  // Where, and what was wrong.
  position,
  position_high,
  blocks,
  kind,
  expected,
  actual,
  expected_ref,
  actual_ref,
  expected_app,
  actual_app,
  // The command and its outcome.
  opcode,
  status_type,
  status,
  key,
  asc,
  ascq,
  // Anything else.
  value,
};
inline constexpr std::size_t slot_count = static_cast<std::size_t>(Slot::value) + 1;

// The values in one message.
struct Captures {
  std::array<std::optional<std::uint64_t>, slot_count> numbers;
  std::size_t expected_digits = 0;
  std::string device;  // Letters, digits and "_-." alone.
  std::vector<std::uint8_t> bytes;

  std::optional<std::uint64_t>& operator[](Slot slot) { return numbers.at(static_cast<std::size_t>(slot)); }
  const std::optional<std::uint64_t>& operator[](Slot slot) const {
    return numbers.at(static_cast<std::size_t>(slot));
  }
};

// The shape of a message. Unlike a regular expression, it matches wherever the message was wrapped.
//
//   text          itself, in either case; a space is any separator or none
//   <a|b|>        alternatives, which may nest
//   {slot:d} {slot:x}  a decimal or hexadecimal number, with or without 0x; the slot _ is ignored
//   {slot=5}      nothing, but gives the slot a value
//   {device} {bytes} {words}  a name; bytes in hexadecimal; a few words, which are ignored
//   {letter}      nothing, if a letter comes next
class Pattern {
 public:
  // One pattern for each combination of the alternatives, the preferred ones first.
  static std::vector<Pattern> compile(std::string_view shape);

  [[nodiscard]] bool can_start_with(char c) const;
  // The length of the message at the start of `text`, or 0. After 0, `captures` is as it was.
  std::size_t match(std::string_view text, Captures& captures) const;

  enum class Syntax : std::uint8_t { literal, decimal, hexadecimal, constant, device, bytes, words, letter };
  struct Token {
    Syntax syntax = Syntax::literal;
    std::string text;
    Slot slot = Slot::ignored;
    std::uint64_t value = 0;
  };

 private:
  std::vector<Token> tokens_;
};

}  // namespace t10pi::hostlog

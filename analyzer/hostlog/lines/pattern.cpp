#include "hostlog/lines/pattern.h"

#include <algorithm>
#include <charconv>
#include <span>
#include <stdexcept>

#include "hostlog/lines/ascii.h"

namespace t10pi::hostlog {
namespace {

using Syntax = Pattern::Syntax;
using Token = Pattern::Token;

constexpr std::size_t longest_word = 48;

// In the order of the enum.
constexpr std::array<std::string_view, slot_count> slot_names{
    "_",          "host",     "channel",       "target",     "lun",
    "tag",        "position", "position_high", "blocks",     "kind",
    "expected",   "actual",   "expected_ref",  "actual_ref", "expected_app",
    "actual_app", "opcode",   "status_type",   "status",     "key",
    "asc",        "ascq",     "value"};

std::optional<std::uint64_t> to_number(std::string_view digits, int base) {
  if (base == 16 && digits.size() > 2 && digits[0] == '0' && lower(digits[1]) == 'x') digits.remove_prefix(2);
  std::uint64_t number = 0;
  const char* const end = std::to_address(digits.end());
  const auto [stop, error] = std::from_chars(std::to_address(digits.begin()), end, number, base);
  return error == std::errc() && stop == end ? std::optional(number) : std::nullopt;
}

void expand(const std::string& shape, std::vector<std::string>& flat) {
  const std::size_t open = shape.find('<');
  if (open == std::string::npos) return flat.push_back(shape);
  std::vector<std::size_t> borders{open};
  for (std::size_t at = open + 1, depth = 1; depth != 0; ++at) {
    const char c = shape.at(at);
    if (c == '<') ++depth;
    if (depth == 1 && (c == '|' || c == '>')) borders.push_back(at);
    if (c == '>') --depth;
  }
  for (std::size_t at = 1; at < borders.size(); ++at) {
    const std::string alternative = shape.substr(borders[at - 1] + 1, borders[at] - borders[at - 1] - 1);
    expand(shape.substr(0, open) + alternative + shape.substr(borders.back() + 1), flat);
  }
}

Token placeholder(std::string_view inside) {
  if (inside == "device") return {Syntax::device};
  if (inside == "bytes") return {Syntax::bytes};
  if (inside == "words") return {Syntax::words};
  if (inside == "letter") return {Syntax::letter};
  const std::size_t mark = inside.find_first_of(":=");
  const auto* const name = std::ranges::find(slot_names, inside.substr(0, mark));
  if (name == slot_names.end()) throw std::logic_error("no such slot: " + std::string(inside));
  const auto slot = static_cast<Slot>(name - slot_names.begin());
  const std::string_view rest = inside.substr(mark + 1);
  if (inside[mark] == '=') return {Syntax::constant, "", slot, to_number(rest, 16).value()};
  return {rest == "x" ? Syntax::hexadecimal : Syntax::decimal, "", slot};
}

bool is_separator(char c) { return c == ' ' || c == maybe_wrapped || c == new_line; }
bool is_in_name(char c) { return is_alphanumeric(c) || c == '_' || c == '-' || c == '.'; }

// One attempt. It backtracks, and stores each value only once the rest has matched.
class Attempt {
 public:
  Attempt(std::string_view text, Captures& captures) : text_(text), captures_(captures) {}

  // Where the match ends, or 0.
  std::size_t from(std::size_t at, std::span<const Token> tokens) {
    if (tokens.empty()) return at;
    const Token& token = tokens.front();
    switch (token.syntax) {
      case Syntax::literal: return literal(at, tokens);
      case Syntax::decimal:
      case Syntax::hexadecimal:
      case Syntax::device: return word(at, tokens);
      case Syntax::bytes: return bytes(at, tokens);
      case Syntax::words: return words(at, tokens);
      case Syntax::letter: return is_letter(peek(at)) ? from(at, tokens.subspan(1)) : 0;
      case Syntax::constant: break;
    }
    const std::size_t end = from(at, tokens.subspan(1));
    if (end != 0) captures_[token.slot] = token.value;
    return end;
  }

 private:
  [[nodiscard]] char peek(std::size_t at) const { return at < text_.size() ? text_[at] : new_line; }
  [[nodiscard]] std::size_t unwrapped(std::size_t at) const {
    return peek(at) == maybe_wrapped ? at + 1 : at;
  }
  [[nodiscard]] std::size_t separated(std::size_t at) const {
    return at < text_.size() && is_separator(text_[at]) ? at + 1 : at;
  }

  std::size_t literal(std::size_t at, std::span<const Token> tokens) {
    for (const char wanted : tokens.front().text) {
      at = wanted == ' ' ? separated(at) : unwrapped(at);
      if (wanted != ' ' && lower(peek(at++)) != wanted) return 0;
    }
    return from(at, tokens.subspan(1));
  }

  [[nodiscard]] std::size_t end_of_run(std::size_t at, Syntax syntax) const {
    const auto belongs = [&](char c) {
      if (syntax == Syntax::device) return is_in_name(c);
      return syntax == Syntax::decimal ? is_digit(c) : is_hex_digit(c) || c == 'x';
    };
    const std::size_t limit = at + longest_word;
    while (at < limit && belongs(peek(at))) ++at;
    return at;
  }

  // A line end may cut it in two. That is the second guess, unless the next line holds nothing else. The
  // first word of a message is never joined to the line before.
  std::size_t word(std::size_t at, std::span<const Token> tokens) {
    const std::size_t start = unwrapped(at);
    const std::size_t cut = end_of_run(start, tokens.front().syntax);
    if (cut == start) return 0;
    const std::string_view head = text_.substr(start, cut - start);
    const std::size_t end =
        at != 0 && peek(cut) == maybe_wrapped ? end_of_run(cut + 1, tokens.front().syntax) : cut;
    if (end <= cut + 1 || is_alphanumeric(peek(end))) return accept(head, cut, tokens);

    const std::string whole = std::string(head).append(text_.substr(cut + 1, end - cut - 1));
    const bool alone = peek(end) == maybe_wrapped || peek(end) == new_line;
    if (const std::size_t matched = alone ? accept(whole, end, tokens) : accept(head, cut, tokens))
      return matched;
    return alone ? accept(head, cut, tokens) : accept(whole, end, tokens);
  }

  std::size_t accept(std::string_view found, std::size_t after, std::span<const Token> tokens) {
    const Token& token = tokens.front();
    const std::optional<std::uint64_t> number =
        token.syntax == Syntax::device ? 0 : to_number(found, token.syntax == Syntax::decimal ? 10 : 16);
    const std::size_t end = number ? from(after, tokens.subspan(1)) : 0;
    if (end == 0) return 0;
    if (token.syntax == Syntax::device) {
      captures_.device = found;
    } else {
      captures_[token.slot] = number;
      if (token.slot == Slot::expected) captures_.expected_digits = found.size();
    }
    return end;
  }

  std::size_t bytes(std::size_t at, std::span<const Token> tokens) {
    constexpr std::size_t fewest = 6;
    constexpr std::size_t most = 32;
    std::vector<std::uint8_t> found;
    while (found.size() < most) {
      const std::size_t high = separated(at);
      const std::size_t low = unwrapped(high + 1);
      const std::array digits{peek(high), peek(low)};
      const std::optional<std::uint64_t> byte = to_number({digits.data(), digits.size()}, 16);
      if (!byte || is_in_name(peek(low + 1)) || peek(low + 1) == ':') break;
      found.push_back(static_cast<std::uint8_t>(*byte));
      at = low + 1;
    }
    const std::size_t end = found.size() >= fewest ? from(at, tokens.subspan(1)) : 0;
    if (end != 0) captures_.bytes = std::move(found);
    return end;
  }

  std::size_t words(std::size_t at, std::span<const Token> tokens) {
    const auto belongs = [](char c) {
      return is_letter(c) || c == ' ' || c == maybe_wrapped || c == '/' || c == '-';
    };
    for (const std::size_t limit = at + longest_word; at < limit && belongs(peek(at));) {
      if (const std::size_t end = from(++at, tokens.subspan(1))) return end;
    }
    return 0;
  }

  std::string_view text_;
  Captures& captures_;
};

}  // namespace

std::vector<Pattern> Pattern::compile(std::string_view shape) {
  std::vector<std::string> flat;
  expand(std::string(shape), flat);
  std::vector<Pattern> patterns;
  for (std::string_view rest : flat) {
    std::vector<Token>& tokens = patterns.emplace_back().tokens_;
    while (!rest.empty()) {
      const bool is_placeholder = rest.starts_with('{');
      const std::size_t length = is_placeholder ? rest.find('}') + 1 : std::min(rest.size(), rest.find('{'));
      tokens.push_back(is_placeholder ? placeholder(rest.substr(1, length - 2))
                                      : Token{.text = std::string(rest.substr(0, length))});
      std::ranges::transform(tokens.back().text, tokens.back().text.begin(), lower);
      rest.remove_prefix(length);
    }
  }
  return patterns;
}

bool Pattern::can_start_with(char c) const {
  const Token& first = tokens_.front();
  if (first.syntax == Syntax::literal) return lower(c) == first.text.front();
  return first.syntax == Syntax::decimal ? is_digit(c) : is_letter(c);
}

std::size_t Pattern::match(std::string_view text, Captures& captures) const {
  return Attempt(text, captures).from(0, tokens_);
}

}  // namespace t10pi::hostlog

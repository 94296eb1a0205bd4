#include "hostlog/lines/plain_text.h"

#include <algorithm>
#include <array>
#include <cstdlib>

#include "hostlog/lines/ascii.h"

namespace t10pi::hostlog {
namespace {

constexpr std::size_t longest_piece = 4096;
constexpr char escape = '\x1b';

// The escape character as pagers, rsyslog and JSON spell it.
constexpr auto escape_spellings =
    std::to_array<std::string_view>({"\x1b", "^[", "#033", "\\033", "\\x1b", "\\u001b", "\\e", "ESC"});

// The length of "[1;31m", if the text starts with such a code.
std::size_t colour_code_length(std::string_view text, bool after_escape) {
  const std::size_t end = text.find_first_not_of("0123456789;?", 1);
  if (end == std::string_view::npos) return 0;
  return (after_escape ? is_letter(text[end]) : text[end] == 'm' && end > 1) ? end + 1 : 0;
}

std::string without_escapes(std::string_view text) {
  std::string plain;
  plain.reserve(text.size());
  for (std::size_t at = 0; at < text.size(); ++at) {
    if (text[at] == '[') {
      const auto* const spelling =
          std::ranges::find_if(escape_spellings, [&](std::string_view end) { return plain.ends_with(end); });
      const bool after_escape = spelling != escape_spellings.end();
      if (const std::size_t length = colour_code_length(text.substr(at), after_escape)) {
        if (after_escape) plain.resize(plain.size() - spelling->size());
        at += length - 1;
        continue;
      }
    }
    // A log that was quoted as a string has \n for its line ends.
    const bool quoted_break =
        plain.ends_with('\\') && (text[at] == 'n' || text[at] == 'r' || text[at] == 't');
    if (quoted_break) {
      plain.back() = ' ';
    } else {
      plain += text[at];
    }
  }
  std::ranges::replace(plain, escape, ' ');
  return plain;
}

// Of "41.815077", as far as it is a number.
double leading_seconds(std::string_view text) {
  double seconds = 0;
  std::size_t at = 0;
  for (; at < text.size() && is_digit(text[at]); ++at) seconds = seconds * 10 + (text[at] - '0');
  if (at == text.size() || (text[at] != '.' && text[at] != ',')) return seconds;
  double unit = 1;
  for (++at; at < text.size() && is_digit(text[at]); ++at) {
    unit /= 10;
    seconds += unit * (text[at] - '0');
  }
  return seconds;
}

// The first "08:23:57.983354" in the text.
std::optional<double> clock_time(std::string_view text) {
  for (std::size_t at = text.find(':', 2); at != std::string_view::npos; at = text.find(':', at + 1)) {
    if (at + 5 < text.size() && text[at + 3] == ':' && is_digit(text[at - 2]) && is_digit(text[at + 4])) {
      return leading_seconds(text.substr(at - 2, 2)) * 3600 + leading_seconds(text.substr(at + 1, 2)) * 60 +
             leading_seconds(text.substr(at + 4));
    }
  }
  return std::nullopt;
}

void skip_any(std::string_view& text, std::string_view characters) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(characters)));
}

// "Dec 21 08:23:48 host1 kernel:", or a date and time as one word.
std::size_t logger_prefix_length(std::string_view text) {
  constexpr std::string_view kernel = "kernel:";
  constexpr std::ptrdiff_t most_spaces = 6;
  const std::size_t at = text.substr(0, 128).find(kernel);
  if (at != std::string_view::npos && std::ranges::count(text.substr(0, at), ' ') <= most_spaces)
    return at + kernel.size();
  const bool dated = text.size() > 19 && text[4] == '-' && text[10] == 'T' && text[13] == ':';
  return dated ? std::min(text.size(), text.find(' ')) : 0;
}

// "[   41.815077]" or "[Mon Dec 21 08:21:31 2026]"
std::optional<double> take_bracketed_time(std::string_view& text) {
  const std::size_t end = text.substr(0, 48).find(']');
  if (!text.starts_with('[') || end == std::string_view::npos) return std::nullopt;
  std::string_view inside = text.substr(1, end - 1);
  skip_any(inside, " +");
  const bool is_uptime = inside.find('.') != std::string_view::npos &&
                         inside.find_first_not_of("0123456789.") == std::string_view::npos;
  const std::optional<double> time = is_uptime ? leading_seconds(inside) : clock_time(inside);
  if (time) text.remove_prefix(end + 1);
  return time;
}

void take_prefixes(Piece& piece) {
  std::string_view& text = piece.text;
  skip_any(text, "> ");
  if (const std::size_t length = logger_prefix_length(text)) {
    piece.stamped = true;
    piece.time = clock_time(text.substr(0, length));
    text.remove_prefix(length);
    skip_any(text, " ");
  }
  if (text.size() > 2 && text[0] == '<' && text[2] == '>') text.remove_prefix(3);  // The priority.
  if (const std::optional<double> time = take_bracketed_time(text)) {
    piece.stamped = true;
    piece.time = time;
  }
}

}  // namespace

void PlainText::add(Bytes bytes) {
  for (const std::uint8_t byte : bytes) {
    if (byte == 0) continue;
    if (byte == '\r') {
      after_return_ = true;
      continue;
    }
    if (after_return_ || byte == '\n') end_line();
    if (byte == '\n') continue;
    const bool kept = (byte >= ' ' && byte <= '~') || byte == escape;
    pending_ += kept ? static_cast<char>(byte) : ' ';
    if (pending_.size() < longest_piece) continue;
    // A cut at a space splits no colour code.
    const std::size_t space = pending_.rfind(' ');
    pass_on(space != std::string::npos && space > longest_piece / 2 ? space : pending_.size());
    starts_line_ = false;
  }
}

void PlainText::finish() {
  if (!pending_.empty() || !starts_line_ || after_return_) end_line();
}

void PlainText::end_line() {
  pass_on(pending_.size());
  ++ended_lines_;
  starts_line_ = true;
  after_return_ = false;
}

void PlainText::pass_on(std::size_t length) {
  const std::string plain = without_escapes(std::string_view(pending_).substr(0, length));
  pending_.erase(0, length);
  Piece piece{.text = plain, .line = ended_lines_ + 1, .starts_line = starts_line_};
  if (starts_line_) take_prefixes(piece);
  take_(piece);
}

}  // namespace t10pi::hostlog

#include "hostlog/lines/scanner.h"

#include <array>
#include <utility>
#include <vector>

#include "hostlog/lines/ascii.h"

namespace t10pi::hostlog {
namespace {

constexpr std::size_t longest_message = 2048;
constexpr std::size_t window_length = 65536;
constexpr std::uint64_t reach_of_subject = 32;  // Past "UNKNOWN(0x2003) " or "SYNCHRONIZE CACHE(10)".

struct Candidate {
  Pattern pattern;
  const MessageForm* form = nullptr;
};

const std::vector<Candidate>& candidates_for(char first) {
  static const auto by_character = [] {
    std::array<std::vector<Candidate>, 128> table;
    for (const MessageForm& form : message_forms()) {
      for (const Pattern& pattern : Pattern::compile(form.shape)) {
        for (std::size_t c = 0; c < table.size(); ++c) {
          if (pattern.can_start_with(static_cast<char>(c))) table.at(c).push_back({pattern, &form});
        }
      }
    }
    return table;
  }();
  return by_character.at(static_cast<std::size_t>(first));
}

bool takes_subject(const Message& message) {
  return message.is_from_scsi_layer() || message.part() == Part::capacity ||
         message.part() == Part::protection;
}

}  // namespace

void Scanner::add(const Piece& piece) {
  if (piece.starts_line) {
    // After an empty line, or one that holds only its prefix, no word goes on.
    const bool empty = piece.text.find_first_not_of(' ') == std::string_view::npos;
    separate(piece.stamped || empty ? new_line : maybe_wrapped);
    if (!empty) lines_.push_back({window_offset_ + window_.size(), piece.line, piece.time});
  }
  for (const char c : piece.text) {
    if (c == ' ') {
      separate(c);
    } else {
      window_ += c;
    }
  }
  if (window_.size() >= window_length) scan(window_.size() - longest_message);
}

// Of several separators in a row, the strongest stays.
void Scanner::separate(char separator) {
  if (window_.empty() || window_.back() > ' ') {
    window_ += separator;
  } else if (window_.back() == ' ' || separator == new_line) {
    window_.back() = separator;
  }
}

void Scanner::scan(std::size_t limit) {
  std::size_t at = 0;
  while (at < limit) {
    const std::size_t length = in_word_ ? 0 : try_patterns(at);
    in_word_ = length == 0 && is_alphanumeric(window_[at]);
    at += std::max<std::size_t>(length, 1);
  }
  window_.erase(0, at);
  window_offset_ += at;
  while (lines_.size() > 1 && lines_[1].offset <= window_offset_) lines_.pop_front();
}

std::size_t Scanner::try_patterns(std::size_t at) {
  const std::string_view text = std::string_view(window_).substr(at, longest_message);
  for (const Candidate& candidate : candidates_for(text.front())) {
    if (const std::size_t length = candidate.pattern.match(text, captures_)) {
      found({.form = candidate.form, .values = std::exchange(captures_, {})}, window_offset_ + at,
            window_offset_ + at + length);
      return length;
    }
  }
  return 0;
}

void Scanner::found(Message message, std::uint64_t start, std::uint64_t end) {
  if (message.part() == Part::subject) {
    subject_ = std::move(message.values);
    subject_end_ = end;
    return;
  }
  if (takes_subject(message) && subject_end_ && start - *subject_end_ <= reach_of_subject) {
    message.values.device = subject_.device;
    for (const Slot slot : {Slot::host, Slot::channel, Slot::target, Slot::lun, Slot::tag})
      message.values[slot] = subject_[slot];
  }
  subject_end_.reset();

  while (lines_.size() > 1 && lines_[1].offset <= start) lines_.pop_front();
  if (!lines_.empty()) {
    message.line = lines_.front().line;
    message.time = lines_.front().time;
  }
  take_(std::move(message));
}

}  // namespace t10pi::hostlog

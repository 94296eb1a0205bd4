#pragma once

#include <deque>
#include <functional>
#include <string>

#include "hostlog/lines/messages.h"
#include "hostlog/lines/plain_text.h"

namespace t10pi::hostlog {

// Finds the known messages in a text, wherever they start and however they are broken into lines.
class Scanner {
 public:
  explicit Scanner(std::function<void(Message&&)> take) : take_(std::move(take)) {}

  void add(const Piece& piece);
  void finish() { scan(window_.size()); }

 private:
  struct LineStart {
    std::uint64_t offset = 0;  // In the whole text.
    std::uint64_t line = 0;
    std::optional<double> time;
  };

  void separate(char separator);
  // Looks for messages that start before `limit`, and drops the text that it has passed.
  void scan(std::size_t limit);
  std::size_t try_patterns(std::size_t at);
  void found(Message message, std::uint64_t start, std::uint64_t end);

  std::function<void(Message&&)> take_;
  std::string window_;
  std::uint64_t window_offset_ = 0;
  bool in_word_ = false;  // At the window's start.
  std::deque<LineStart> lines_;
  Captures captures_;  // Empty between matches.
  Captures subject_;
  std::optional<std::uint64_t> subject_end_;
};

}  // namespace t10pi::hostlog

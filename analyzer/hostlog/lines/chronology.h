#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "hostlog/lines/messages.h"

namespace t10pi::hostlog {

// Passes messages on oldest first, even if the log has the newest first. It turns a long log round in
// batches.
class Chronology {
 public:
  explicit Chronology(std::function<void(const Message&)> take) : take_(std::move(take)) {}

  void add(Message&& message);
  void finish() { pass_on(batch_.size()); }
  [[nodiscard]] bool newest_first() const { return newest_first_.value_or(false); }

 private:
  void pass_on(std::size_t count);

  std::function<void(const Message&)> take_;
  std::vector<Message> batch_;
  std::optional<bool> newest_first_;
};

}  // namespace t10pi::hostlog

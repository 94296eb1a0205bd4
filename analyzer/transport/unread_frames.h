#pragma once

#include <cstdint>
#include <set>
#include <string>
#include <string_view>

#include "base/frame.h"

namespace t10pi::transport {

class Listener;

// Accounts for frames that may hide storage traffic, and are not read.
class UnreadFrames {
 public:
  explicit UnreadFrames(Listener& listener) : listener_(listener) {}

  // `kind` is a name for scripts. `message` says what the frames are and what to do, and is shown once.
  void add(std::string_view kind, Moment seen, std::string_view message, std::uint64_t count = 1);

 private:
  Listener& listener_;
  std::set<std::string, std::less<>> shown_;
};

}  // namespace t10pi::transport

#pragma once

#include <array>
#include <deque>

#include "hostlog/disks.h"
#include "hostlog/log.h"
#include "hostlog/record.h"

namespace t10pi::hostlog {

// Joins messages, which come oldest first, into events. First the lines of each command find one another, by
// address and tag or by sector; then the command finds the checker's complaint that came before it.
class Joiner {
 public:
  Joiner(Log& log, Disks& disks) : log_(log), disks_(disks) {}

  void add(const Message& message);
  // No later message belongs to an earlier one.
  void flush();

 private:
  Record* open_record_for(const Message& message);
  void close_oldest();
  void emit_oldest();

  Log& log_;
  Disks& disks_;
  std::deque<Record> open_;
  std::deque<Record> closed_;
  std::array<std::uint64_t, 4> suppressed_{};  // Each kind of line has a limiter, and a count, of its own.
};

}  // namespace t10pi::hostlog

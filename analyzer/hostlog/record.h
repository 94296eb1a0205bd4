#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "hostlog/event.h"
#include "hostlog/lines/messages.h"

namespace t10pi::hostlog {

// The lines of one checker's complaint, or of one failed command, while more may come.
struct Record {
  explicit Record(const Message& first);

  void add(const Message& message);
  // Takes over what the command's record knows.
  void absorb(const Record& command);

  [[nodiscard]] bool is_complaint() const { return first_part == Part::check || first_part == Part::hint; }
  // A read or write that the device refused, as one of another protection type would.
  [[nodiscard]] bool is_refusal() const;
  [[nodiscard]] std::uint64_t distance(std::uint64_t line) const;

  Event event;
  Part first_part;
  Part last_part;
  std::uint64_t last_line = 0;
  std::uint64_t address = 0;  // As in Message.
  std::optional<std::uint64_t> tag;
  bool is_pi_error = false;
  bool is_other_error = false;  // Its sense or status says so.
  bool has_command = false;     // A complaint that has absorbed one.
  std::vector<std::uint8_t> logged_cdb;
};

}  // namespace t10pi::hostlog

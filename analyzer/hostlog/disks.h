#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>

#include "hostlog/event.h"
#include "hostlog/lines/messages.h"

namespace t10pi::hostlog {

// What a log has said of its disks so far.
class Disks {
 public:
  // From a message about a disk's capacity or protection.
  void learn(const Message& message);
  // From a PI error on it.
  void learn(const Event& event);
  void learn_block_length(const std::string& device, std::uint32_t length);

  [[nodiscard]] std::string name_at(std::uint64_t address) const;
  // Fills in what the event lacks of its disk's format.
  void describe(Event& event) const;
  // The name of the one disk with PI that a checker's line without a name can be about; else empty.
  [[nodiscard]] std::string only_candidate(const Event& event) const;

 private:
  struct Disk {
    std::optional<std::uint32_t> block_length;
    std::optional<std::uint64_t> blocks;
    std::optional<std::uint8_t> protection_type;
    unsigned guard_bits = 16;
    bool has_pi = false;
  };
  Disk* find_or_add(const std::string& name);

  std::map<std::string, Disk> by_name_;
  std::map<std::uint64_t, std::string> names_;
};

}  // namespace t10pi::hostlog

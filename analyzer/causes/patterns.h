#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "pi/tuple.h"

// What the failures of a whole capture have in common. One flipped bit is a guess; many at one position are
// not.
namespace t10pi::causes {

struct Pattern {
  std::string_view name;  // "same_bit"; static storage.
  std::string summary;    // Sentences.
  std::uint64_t findings = 0;
  double chance = 1;  // That unrelated failures would share as much.
};

// Where a command went. The numbers are the caller's.
struct Whereabouts {
  std::uint64_t path = 0;
  std::uint64_t unit = 0;
  std::uint64_t lba = 0;
};

struct Flip {
  Whereabouts where;
  pi::BitPosition at;
  std::uint32_t positions = 0;  // How many bytes it could have been in.
};

struct FailedCommand {
  Whereabouts where;  // Of its first failure.
  std::uint64_t findings = 0;
  std::optional<std::int64_t> tag_offset;  // If all its reference tags are off by one amount.
};

struct Failures {
  std::span<const Flip> flips;
  std::span<const FailedCommand> commands;
  std::span<const Whereabouts> traffic;  // A fair sample of all commands that were checked.
  std::function<std::string(std::uint64_t)> path_name;
  std::function<std::string(std::uint64_t)> unit_name;
};

// The least likely to be chance comes first.
std::vector<Pattern> find_patterns(const Failures& failures);

}  // namespace t10pi::causes

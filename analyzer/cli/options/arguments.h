#pragma once

#include <cstddef>
#include <cstdint>
#include <initializer_list>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "cli/trouble.h"

// What was typed, and what it means. Each function throws Trouble for a value that means nothing.
namespace t10pi::cli {

inline constexpr std::uint64_t any_number = std::numeric_limits<std::uint64_t>::max();

// An option as a subcommand declares it.
struct Option {
  const char* names = nullptr;  // "-o,--output"
  const char* value = nullptr;  // "FILE"; null for a switch.
  const char* description = nullptr;
  const char* group = nullptr;  // Its heading in the help, if it has one of its own.
  bool names_input = false;     // The value is a file to read, which no output may replace.
};

struct GivenOption {
  std::string name;  // The long one: "--lun".
  std::string value;
};

// Decimal, or hexadecimal after 0x.
std::uint64_t parse_number(const GivenOption& option, std::uint64_t least, std::uint64_t most);
// The position of the value among the choices.
std::size_t parse_choice(const GivenOption& option, std::initializer_list<std::string_view> choices);

// The words that follow a subcommand. Of an option that is repeated, the last counts.
struct Arguments {
  std::string command;
  std::vector<GivenOption> options;  // In the order given.
  std::vector<std::string> files;    // The words that are no options; at least one.
  std::vector<std::string> inputs;   // Those, and the files that options name for reading.

  [[nodiscard]] const GivenOption* find(std::string_view name) const;
  [[nodiscard]] bool has(std::string_view name) const { return find(name) != nullptr; }
  [[nodiscard]] std::optional<std::uint64_t> number(std::string_view name, std::uint64_t least = 0,
                                                    std::uint64_t most = any_number) const;
  // The first choice is the default.
  [[nodiscard]] std::size_t choice(std::string_view name,
                                   std::initializer_list<std::string_view> choices) const;
  [[nodiscard]] std::optional<std::string> path(std::string_view name) const;
  [[nodiscard]] std::vector<std::string> paths(std::string_view name) const;
};

}  // namespace t10pi::cli

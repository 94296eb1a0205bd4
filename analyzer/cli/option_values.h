#pragma once

#include <cstdint>
#include <initializer_list>
#include <span>
#include <string>
#include <string_view>

#include "engine/options.h"

// What the options' values mean. Each function throws Trouble for a value that means nothing.
namespace t10pi::cli {

struct GivenOption {
  std::string name;  // "--lun"
  std::string value;
};

// Decimal, or hexadecimal after 0x.
std::uint64_t parse_number(const GivenOption& option, std::uint64_t least, std::uint64_t most);
// The position of the value among the choices.
std::size_t parse_choice(const GivenOption& option, std::initializer_list<std::string_view> choices);

// Takes the format options and --lun in the order given, and gives each option to its units.
engine::Options parse_format_options(std::span<const GivenOption> given);

}  // namespace t10pi::cli

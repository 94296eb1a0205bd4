#include "cli/options/arguments.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>

namespace t10pi::cli {

std::uint64_t parse_number(const GivenOption& option, std::uint64_t least, std::uint64_t most) {
  std::string_view digits = option.value;
  const bool hexadecimal = digits.starts_with("0x");
  if (hexadecimal) digits.remove_prefix(2);
  std::uint64_t number = 0;
  const char* const end = std::to_address(digits.end());
  const auto [stop, error] =
      std::from_chars(std::to_address(digits.begin()), end, number, hexadecimal ? 16 : 10);
  if (error == std::errc() && stop == end && least <= number && number <= most) return number;

  const std::string range =
      most == any_number ? fmt::format("of {} or more", least) : fmt::format("from {} to {}", least, most);
  throw Trouble(fmt::format("{}: '{}' is not a whole number {}", option.name, option.value, range));
}

std::size_t parse_choice(const GivenOption& option, std::initializer_list<std::string_view> choices) {
  const auto* const found = std::ranges::find(choices, option.value);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  std::string list;
  for (const std::string_view choice : choices) list.append(list.empty() ? "" : ", ").append(choice);
  throw Trouble(fmt::format("{}: '{}' is not one of {}", option.name, option.value, list));
}

const GivenOption* Arguments::find(std::string_view name) const {
  const auto found = std::ranges::find(options.rbegin(), options.rend(), name, &GivenOption::name);
  return found == options.rend() ? nullptr : &*found;
}

std::optional<std::uint64_t> Arguments::number(std::string_view name, std::uint64_t least,
                                               std::uint64_t most) const {
  const GivenOption* const option = find(name);
  return option != nullptr ? std::optional(parse_number(*option, least, most)) : std::nullopt;
}

std::size_t Arguments::choice(std::string_view name, std::initializer_list<std::string_view> choices) const {
  const GivenOption* const option = find(name);
  return option != nullptr ? parse_choice(*option, choices) : 0;
}

std::optional<std::string> Arguments::path(std::string_view name) const {
  const std::vector<std::string> all = paths(name);
  return all.empty() ? std::nullopt : std::optional(all.back());
}

std::vector<std::string> Arguments::paths(std::string_view name) const {
  std::vector<std::string> all;
  for (const GivenOption& option : options) {
    if (option.name != name) continue;
    if (option.value.empty()) throw Trouble(fmt::format("{}: the file name is empty", name));
    all.push_back(option.value);
  }
  return all;
}

}  // namespace t10pi::cli

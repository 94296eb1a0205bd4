#include "cli/option_values.h"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <limits>
#include <vector>

#include "cli/invocation.h"

namespace t10pi::cli {
namespace {

using Options = std::span<const GivenOption>;

bool is_lun(const GivenOption& option) { return option.name == "--lun"; }

template <typename Value>
void set_once(std::optional<Value>& field, Value value, const GivenOption& option) {
  if (field && *field != value) {
    throw Trouble(fmt::format("{} is given twice for the same unit; start each unit's options with --lun",
                              option.name));
  }
  field = value;
}

void apply(units::FormatOverride& format, Options options) {
  const auto length = [](const GivenOption& option) {
    return static_cast<std::uint32_t>(parse_number(option, 1, std::numeric_limits<std::uint32_t>::max()));
  };
  for (const GivenOption& option : options) {
    if (option.name == "--type") {
      set_once(format.type, static_cast<pi::ProtectionType>(parse_choice(option, {"1", "2", "3"}) + 1),
               option);
    } else if (option.name == "--block-length") {
      set_once(format.block_length, length(option), option);
    } else if (option.name == "--intervals-per-block") {
      set_once(format.intervals_per_block, length(option), option);
    } else if (option.name == "--tape-method") {
      const std::size_t method =
          parse_choice(option, {name(pi::TapeMethod::rs_crc), name(pi::TapeMethod::crc32c)});
      set_once(format.tape_method, method == 0 ? pi::TapeMethod::rs_crc : pi::TapeMethod::crc32c, option);
    } else if (option.name == "--ato") {
      set_once(format.ato, parse_choice(option, {"0", "1"}) == 1, option);
    }
  }
}

void apply_to_luns(engine::Options& options, Options luns, Options format_options) {
  if (format_options.empty()) {
    throw Trouble("--lun selects the unit for a format option, such as --type, and none is given");
  }
  for (const GivenOption& lun : luns) {
    apply(options.by_lun[parse_number(lun, 0, std::numeric_limits<std::uint64_t>::max())], format_options);
  }
}

// Stretches of --lun, alternating with stretches of format options.
std::vector<Options> split(Options given) {
  std::vector<Options> stretches;
  while (!given.empty()) {
    const auto end = std::ranges::find(given, !is_lun(given.front()), is_lun);
    stretches.emplace_back(given.begin(), end);
    given = Options(end, given.end());
  }
  return stretches;
}

void validate(const units::FormatOverride& format, const std::string& scope) {
  const std::optional<std::string> problem = format.problem();
  if (!problem) return;
  std::string given = scope;
  if (format.block_length) given += fmt::format(" --block-length {}", *format.block_length);
  if (format.intervals_per_block)
    given += fmt::format(" --intervals-per-block {}", *format.intervals_per_block);
  throw Trouble(given.empty() ? *problem : fmt::format("{}: {}", given.substr(1), *problem));
}

}  // namespace

std::uint64_t parse_number(const GivenOption& option, std::uint64_t least, std::uint64_t most) {
  std::string_view digits = option.value;
  const bool hexadecimal = digits.starts_with("0x");
  if (hexadecimal) digits.remove_prefix(2);
  std::uint64_t number = 0;
  const char* const end = std::to_address(digits.end());
  const auto [stop, error] =
      std::from_chars(std::to_address(digits.begin()), end, number, hexadecimal ? 16 : 10);
  if (error == std::errc() && stop == end && least <= number && number <= most) return number;

  const std::string range = most == std::numeric_limits<std::uint64_t>::max()
                                ? fmt::format("of {} or more", least)
                                : fmt::format("from {} to {}", least, most);
  throw Trouble(fmt::format("{}: '{}' is not a whole number {}", option.name, option.value, range));
}

std::size_t parse_choice(const GivenOption& option, std::initializer_list<std::string_view> choices) {
  const auto* const found = std::ranges::find(choices, option.value);
  if (found != choices.end()) return static_cast<std::size_t>(found - choices.begin());
  std::string list;
  for (const std::string_view choice : choices) list.append(list.empty() ? "" : ", ").append(choice);
  throw Trouble(fmt::format("{}: '{}' is not one of {}", option.name, option.value, list));
}

engine::Options parse_format_options(Options given) {
  engine::Options options;
  const std::vector<Options> stretches = split(given);
  const auto groups =
      std::ranges::count_if(stretches, [](Options stretch) { return is_lun(stretch.front()); });
  if (groups == 0) {
    apply(options.all_units, given);
  } else if (groups == 1) {
    std::vector<GivenOption> luns;
    std::vector<GivenOption> others;
    for (const GivenOption& option : given) (is_lun(option) ? luns : others).push_back(option);
    apply_to_luns(options, luns, others);
  } else if (!is_lun(given.front()) && is_lun(given.back())) {
    for (std::size_t at = 0; at < stretches.size(); at += 2)
      apply_to_luns(options, stretches[at + 1], stretches[at]);
  } else {
    std::size_t at = 0;
    if (!is_lun(given.front())) apply(options.all_units, stretches[at++]);
    for (; at < stretches.size(); at += 2) {
      apply_to_luns(options, stretches[at], at + 1 < stretches.size() ? stretches[at + 1] : Options());
    }
  }

  validate(options.all_units, "");
  for (const auto& [lun, format] : options.by_lun)
    validate(options.for_lun(lun), fmt::format(" --lun {}", lun));
  return options;
}

}  // namespace t10pi::cli

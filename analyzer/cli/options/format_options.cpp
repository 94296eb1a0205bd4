#include "cli/options/format_options.h"

#include <fmt/core.h>

#include <algorithm>
#include <limits>
#include <span>

namespace t10pi::cli {
namespace {

using Options = std::span<const GivenOption>;

constexpr const char* format_group = "Format, where the input does not say";
constexpr Option lun_option{"--lun", "N", "Apply these to that unit only; repeat it to start another group",
                            format_group};

bool is_lun(const GivenOption& option) { return option.name == "--lun"; }

template <typename Value>
void set_once(std::optional<Value>& field, Value value, const GivenOption& option) {
  if (field && *field != value) {
    throw Trouble(fmt::format("{} is given twice for the same unit; start each unit's options with --lun",
                              option.name));
  }
  field = value;
}

void set_fields(units::FormatOverride& format, Options options) {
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
    } else if (option.name == "--metadata-length") {
      set_once(format.metadata_length, static_cast<std::uint16_t>(parse_number(option, 8, UINT16_MAX)),
               option);
    } else if (option.name == "--guard-bits") {
      set_once(format.guard_bits, static_cast<std::uint8_t>(16U << parse_choice(option, {"16", "32", "64"})),
               option);
    } else if (option.name == "--pi-first") {
      format.pi_first = true;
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
    set_fields(options.by_lun[parse_number(lun, 0, any_number)], format_options);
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
  if (format.metadata_length) given += fmt::format(" --metadata-length {}", *format.metadata_length);
  if (format.guard_bits) given += fmt::format(" --guard-bits {}", *format.guard_bits);
  throw Trouble(given.empty() ? *problem : fmt::format("{}: {}", given.substr(1), *problem));
}

std::vector<GivenOption> format_options_among(const Arguments& arguments) {
  const std::vector<Option> known = format_options_by_lun();
  std::vector<GivenOption> given;
  for (const GivenOption& option : arguments.options) {
    if (std::ranges::find(known, option.name, &Option::names) != known.end()) given.push_back(option);
  }
  return given;
}

}  // namespace

std::vector<Option> format_options() {
  return {
      {"--type", "1|2|3", "Protection type", format_group},
      {"--block-length", "N", "Bytes of data in a logical block, without protection", format_group},
      {"--intervals-per-block", "N", "Protection intervals in a logical block", format_group},
      {"--metadata-length", "N", "Bytes of metadata with each block, PI included (NVMe, dumps)",
       format_group},
      {"--guard-bits", "16|32|64", "The guard's width (NVMe, dumps)", format_group},
      {"--pi-first", nullptr, "The PI starts the metadata, and does not end it (NVMe, dumps)", format_group},
      {"--tape-method", "rs-crc|crc32c", "A tape's logical block protection method", format_group},
  };
}

std::vector<Option> format_options_by_lun() {
  std::vector<Option> options = format_options();
  options.push_back({"--ato", "0|1", "1 if the host owns the application tag", format_group});
  options.push_back(lun_option);
  return options;
}

engine::Options read_format_options(const Arguments& arguments) {
  const std::vector<GivenOption> given = format_options_among(arguments);
  engine::Options options;
  const std::vector<Options> stretches = split(given);
  const auto groups =
      std::ranges::count_if(stretches, [](Options stretch) { return is_lun(stretch.front()); });
  if (groups == 0) {
    set_fields(options.all_units, given);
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
    if (!is_lun(given.front())) set_fields(options.all_units, stretches[at++]);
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

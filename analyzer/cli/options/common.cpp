#include "cli/options/common.h"

#include <fmt/core.h>

#include "cli/options/format_options.h"

namespace t10pi::cli {

report::Format read_text_or_json(const Arguments& arguments) {
  return arguments.choice("--format", {"text", "json"}) == 0 ? report::Format::text : report::Format::json;
}

std::vector<Option> with_engine_options(std::vector<Option> own) {
  own.push_back({"--compare-data", nullptr, "Compare reads with earlier writes where there is no PI"});
  own.push_back({"--ledger-memory", "MIB", "Memory for spotting lost writes (default 256; 0 turns it off)"});
  for (const Option& option : format_options_by_lun()) own.push_back(option);
  return own;
}

engine::Options read_engine_options(const Arguments& arguments) {
  engine::Options options = read_format_options(arguments);
  if (const auto mebibytes = arguments.number("--ledger-memory", 0, std::uint64_t{1} << 20U))
    options.ledger_bytes = *mebibytes * limits::mebibyte;
  options.compare_data = arguments.has("--compare-data");
  if (options.compare_data && options.ledger_bytes == 0)
    throw Trouble("--compare-data must remember the writes, which --ledger-memory 0 forbids");
  return options;
}

std::vector<scan::Input> read_captures(const Arguments& arguments) {
  if (arguments.has("--join")) return {{arguments.files}};
  std::vector<scan::Input> captures;
  captures.reserve(arguments.files.size());
  for (const std::string& path : arguments.files) captures.push_back({{path}});
  return captures;
}

scan::Input read_one_capture(const Arguments& arguments) {
  if (arguments.files.size() > 1 && !arguments.has("--join")) {
    throw Trouble(
        fmt::format("{} reads one capture; add --join if these files are its parts", arguments.command));
  }
  return {arguments.files};
}

}  // namespace t10pi::cli

// A log's bytes, through the reader and both writers.
#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>

#include "fuzz/targets.h"
#include "hostlog/lines/messages.h"
#include "hostlog/reader.h"
#include "hostlog/writers.h"

namespace t10pi::fuzz {
namespace {

hostlog::Log read_log_in_pieces(View input, std::size_t piece) {
  hostlog::Reader reader;
  for (; !input.empty(); input = input.subspan(std::min(piece, input.size())))
    reader.add(input.first(std::min(piece, input.size())));
  return reader.finish();
}

std::string log_reports(const hostlog::Log& log) {
  std::ostringstream out;
  hostlog::write_text(out, {&log, 1}, {.verbose = true});
  hostlog::write_json(out, {&log, 1});
  return out.str();
}

Reach run_log(View input) {
  const hostlog::Log log = read_log_in_pieces(input, SIZE_MAX);
  const std::string reports = log_reports(log);
  const bool stays_text =
      std::ranges::all_of(reports, [](char c) { return c == '\n' || (c >= ' ' && c <= '~'); });
  const bool lines_exist = std::ranges::all_of(
      log.events, [&](const hostlog::Event& event) { return event.line >= 1 && event.line <= log.lines; });
  if (!stays_text || !lines_exist || reports != log_reports(read_log_in_pieces(input, 1 + input.size() % 61)))
    std::abort();
  return {log.lines, log.count()};
}

// A line for each row of the table: its first alternatives, with something in every placeholder.
std::string line_like(std::string_view shape) {
  std::string line;
  std::vector<bool> skipping;
  for (std::size_t at = 0; at < shape.size(); ++at) {
    const char c = shape[at];
    if (c == '<') {
      skipping.push_back(false);
    } else if (c == '>') {
      skipping.pop_back();
    } else if (c == '|' && !skipping.empty()) {
      skipping.back() = true;
    } else if (std::ranges::count(skipping, true) == 0) {
      const std::string_view part = shape.substr(at, c == '{' ? shape.find('}', at) + 1 - at : 1);
      at += part.size() - 1;
      if (c != '{') line += c;
      if (c == '{' && part.find(':') != std::string_view::npos) line += std::to_string(line.size() % 17);
      if (part == "{device}" || part == "{words}") line += "sda";
      if (part == "{bytes}") line += " 28 20 00 00 00 01 00 00 08 00";
    }
  }
  return line + "\n";
}

std::vector<Buffer> log_seeds(bool /*few*/) {
  std::vector<Buffer> inputs;
  for (const hostlog::MessageForm& form : hostlog::message_forms())
    inputs.push_back(test::ascii(line_like(form.shape)));
  for (const auto& entry : std::filesystem::directory_iterator(T10PI_LOG_SAMPLES)) {
    if (entry.path().extension() != ".log") continue;
    std::ostringstream text;
    text << std::ifstream(entry.path()).rdbuf();
    inputs.push_back(test::ascii(text.str()));
  }
  return inputs;
}

const Registration log_registration(Target{"log", run_log, log_seeds});

}  // namespace
}  // namespace t10pi::fuzz

#pragma once

#include <fmt/core.h>

#include <fstream>
#include <sstream>
#include <string>
#include <vector>

#include "hostlog/reader.h"

namespace t10pi::test {

using Lines = std::vector<std::string>;

inline hostlog::Log log_of(std::string_view text, std::size_t piece = SIZE_MAX,
                           const hostlog::Options& options = {}) {
  hostlog::Reader reader(options);
  for (; !text.empty(); text.remove_prefix(std::min(piece, text.size())))
    reader.add({reinterpret_cast<const std::uint8_t*>(text.data()), std::min(piece, text.size())});
  return reader.finish();
}

// "sda guard 12 5689/3746 byte_swapped": the device, kind, LBA, expected and actual values, and any cause.
inline Lines brief(const hostlog::Log& log) {
  const auto hex = [](std::optional<std::uint64_t> value) {
    return value ? fmt::format("{:x}", *value) : "-";
  };
  Lines lines;
  for (const hostlog::Event& event : log.events) {
    lines.push_back(fmt::format(
        "{} {} {} {}/{}", event.device.empty() ? "-" : event.device, event.kind ? name(*event.kind) : "-",
        event.lba ? std::to_string(*event.lba) : "-", hex(event.expected), hex(event.actual)));
    if (event.cause) lines.back().append(" ").append(name(*event.cause));
  }
  return lines;
}

inline Lines events_in(std::string_view text) { return brief(log_of(text)); }

inline std::string sample_log(const std::string& name) {
  std::ostringstream text;
  text << std::ifstream(T10PI_SAMPLES "/logs/" + name + ".log").rdbuf();
  return text.str();
}

// The lines by which sd announces a type 1 disk.
inline std::string disk_lines(const std::string& name, unsigned block_length, unsigned host = 0,
                              unsigned blocks = 1000000) {
  return fmt::format(
      "sd {2}:0:0:0: [{0}] {3} {1}-byte logical blocks: (1 GB/1 GiB)\n"
      "sd {2}:0:0:0: [{0}] Enabling DIF Type 1 protection\n",
      name, block_length, host, blocks);
}

}  // namespace t10pi::test

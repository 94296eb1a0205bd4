#pragma once

#include "capture/scratch.h"
#include "redact/redact.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {

struct Redacted {
  redact::Result result;
  Buffer file;
  Packets packets;

  explicit Redacted(View original, const engine::Options& options = {}) {
    const Scratch folder;
    result = redact::redact({{folder.save("in", original)}}, options, folder.path("out"));
    REQUIRE(result.error.value_or("") == "");  // NOLINT(readability-container-size-empty): shows the text.
    file = folder.load("out");
    packets = read_pcap(folder.path("out"));
  }
  explicit Redacted(const Packets& original, const engine::Options& options = {})
      : Redacted(pcap_bytes(original), options) {}

  [[nodiscard]] bool holds(View bytes) const { return !std::ranges::search(file, bytes).empty(); }
};

// Every command's data, as the engine gets it.
struct DataRecording : Recording {
  std::map<events::CommandNumber, Buffer> data;

  explicit DataRecording(const Packets& packets) { totals = analyse(packets, {.details = true}, *this); }

  void on_data(const events::Command& command, events::Direction /*direction*/, std::uint64_t offset,
               const Chunk& chunk) override {
    Buffer& buffer = data[command.number];
    buffer.resize(std::max(buffer.size(), offset + chunk.size()));
    put(buffer, offset, chunk.bytes);
  }
};

}  // namespace t10pi::test

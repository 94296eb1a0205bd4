#pragma once

#include <fmt/core.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <string>
#include <vector>

#include "dump/report.h"
#include "dump/run.h"
#include "support/payload.h"

namespace t10pi::test {

// Bytes in a file that lasts as long as this.
class DumpFile {
 public:
  explicit DumpFile(View bytes) : path_(std::filesystem::temp_directory_path() / "t10pi-dump-XXXXXX") {
    close(mkstemp(path_.data()));
    std::ofstream(path_, std::ios::binary)
        .write(reinterpret_cast<const char*>(bytes.data()), static_cast<std::streamsize>(bytes.size()));
  }
  ~DumpFile() { unlink(path_.c_str()); }
  DumpFile(const DumpFile&) = delete;
  DumpFile& operator=(const DumpFile&) = delete;

  [[nodiscard]] const std::string& path() const { return path_; }

 private:
  std::string path_;
};

struct DumpOptions {
  units::FormatOverride format;
  std::optional<std::uint64_t> first_lba;
  std::optional<Buffer> pi;  // The PI file.
};

inline report::CaptureReport check_dump(View bytes, const DumpOptions& options = {}) {
  const DumpFile data(bytes);
  const DumpFile pi(options.pi.value_or(Buffer()));
  const dump::Input input{data.path(), options.pi ? pi.path() : "", options.first_lba};
  report::Collector collector;
  return dump::finish_report(collector, input, dump::run(input, {.all_units = options.format}, collector));
}

// "guard 12 bit_flip" for each finding.
inline std::vector<std::string> findings_in(const report::CaptureReport& checked) {
  std::vector<std::string> lines;
  for (const events::Command& command : checked.commands) {
    for (const events::Finding& finding : command.findings)
      lines.push_back(fmt::format("{} {} {}", name(finding.field), finding.lba.value, name(finding.cause)));
  }
  return lines;
}

// Blocks of 512 bytes that were never written.
inline Buffer unwritten_blocks(std::size_t count) {
  Buffer bytes(count * 520);
  for (std::size_t block = 0; block < count; ++block) put_be(bytes, block * 520 + 512, 8, UINT64_MAX);
  return bytes;
}

}  // namespace t10pi::test

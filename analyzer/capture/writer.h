#pragma once

#include <span>
#include <vector>

#include "base/frame.h"
#include "capture/output_file.h"

namespace t10pi::capture {

// Writes a pcap file with nanosecond times, or pcapng if there are several link types.
class CaptureWriter {
 public:
  CaptureWriter(OutputFile& file, std::vector<LinkType> links);

  void write(const Frame& frame);

 private:
  OutputFile& file_;
  std::vector<LinkType> links_;
};

void write_capture(OutputFile& file, std::span<const Frame> frames);

}  // namespace t10pi::capture

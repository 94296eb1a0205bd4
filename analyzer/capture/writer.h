#pragma once

#include <span>

#include "base/frame.h"
#include "capture/output_file.h"

namespace t10pi::capture {

// Writes a pcap file with nanosecond times, or pcapng if the frames differ in link type.
void write_capture(OutputFile& file, std::span<const Frame> frames);

}  // namespace t10pi::capture

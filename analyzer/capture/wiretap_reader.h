#pragma once

#include <string>

#include "capture/record.h"

namespace t10pi::capture {

// Whether libwiretap takes the file, of which this may be only the start, for a capture of network traffic.
bool wiretap_recognises(const std::string& path);

// Reads a regular file that it recognises.
void read_with_wiretap(const std::string& path, RecordSink& sink);

}  // namespace t10pi::capture

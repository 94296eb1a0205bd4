#pragma once

#include <string>

#include "capture/record.h"
#include "capture/spool.h"

namespace t10pi::capture {

// Reads a capture in any form, told by its content. Throws what byte_source.h lists.
void read_file(const std::string& path, RecordSink& sink);

// Whether it is an uncompressed pcap or pcapng file, which takes neither waiting nor unpacking to read.
bool is_plain_file(const std::string& path);

// Copies a pipe as it is, but gives up early on one that holds no capture, which might never end.
void copy_capture(ByteSource& pipe, Spool& copy);

}  // namespace t10pi::capture

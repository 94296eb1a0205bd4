#pragma once

#include <memory>

#include "capture/byte_source.h"

namespace t10pi::capture {

// The unpacked bytes of `packed` if it starts as gzip, zstd or lz4 data does; null if it is not compressed.
// Throws ReadError for an archive or a compression that it knows but cannot unpack.
std::unique_ptr<ByteSource> decompress(Lookahead& packed);

}  // namespace t10pi::capture

#pragma once

#include "support/buffer.h"

// A fuzzer's input is a byte of options, and then records: a tag, a 16-bit length, and that many bytes.
namespace t10pi::fuzz {

using test::Buffer;
using test::View;

struct Record {
  std::uint8_t tag = 0;
  Buffer bytes;  // A copy, so that ASan sees a read past its end.
};

struct Input {
  std::uint8_t options = 0;
  std::vector<Record> records;
};

Input decode(View bytes);
Buffer encode(const Input& input);

}  // namespace t10pi::fuzz

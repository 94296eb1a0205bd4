#include "fuzz/records.h"

namespace t10pi::fuzz {

Input decode(View bytes) {
  if (bytes.empty()) return {};
  Input input{.options = bytes[0]};
  for (std::size_t at = 1; at + 3 <= bytes.size(); at += 3 + input.records.back().bytes.size()) {
    input.records.push_back({bytes[at], test::slice(bytes, at + 3, test::get_be(bytes, at + 1, 2))});
  }
  return input;
}

Buffer encode(const Input& input) {
  Buffer bytes{input.options};
  for (const Record& record : input.records) {
    const Buffer kept = test::slice(record.bytes, 0, 0xFFFF);
    test::append(bytes, test::join({Buffer{record.tag}, test::be(2, kept.size()), kept}));
  }
  return bytes;
}

}  // namespace t10pi::fuzz

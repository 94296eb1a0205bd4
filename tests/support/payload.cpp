#include "support/payload.h"

namespace t10pi::test {

Payload::Payload(Format format, std::uint64_t first_ref_tag, std::size_t blocks, std::uint64_t seed,
                 Crcs crcs)
    : format_(format), crcs_(crcs), bytes_(random_bytes(blocks * format.wire_block(), seed)) {
  for (std::size_t i = 0; i < intervals(); ++i) {
    set_guard(i, crcs_.guard(data(i))).set_app_tag(i, 0).set_ref_tag(i, first_ref_tag + i);
  }
}

Buffer Payload::user_data() const {
  Buffer all;
  for (std::size_t i = 0; i < intervals(); ++i) append(all, data(i));
  return all;
}

View Payload::data(std::size_t index) const {
  return View(bytes_).subspan(start(index), format_.interval_length());
}

std::uint16_t Payload::guard(std::size_t index) const {
  return static_cast<std::uint16_t>(get_be(bytes_, start(index + 1) - 8, 2));
}

std::uint32_t Payload::ref_tag(std::size_t index) const {
  return static_cast<std::uint32_t>(get_be(bytes_, start(index + 1) - 4, 4));
}

Payload& Payload::set_data(std::size_t index, View data) {
  put(bytes_, start(index), data);
  return set_guard(index, crcs_.guard(this->data(index)));
}

Payload& Payload::flip_bit(std::size_t index, std::size_t byte, unsigned bit) {
  bytes_.at(start(index) + byte) ^= static_cast<std::uint8_t>(1U << bit);
  return *this;
}

Payload& Payload::set_app_tags(std::uint16_t value) {
  for (std::size_t i = 0; i < intervals(); ++i) set_app_tag(i, value);
  return *this;
}

Payload& Payload::copy_interval(std::size_t index, const Payload& from, std::size_t from_index) {
  put(bytes_, start(index), slice(from.bytes_, start(from_index), start(1)));
  return *this;
}

Payload& Payload::set_field(std::size_t index, std::size_t at, std::size_t size, std::uint64_t value) {
  put_be(bytes_, start(index + 1) - 8 + at, size, value);
  return *this;
}

Buffer tape_block(Lbp method, std::size_t length, std::uint64_t seed) {
  Buffer block = random_bytes(length, seed);
  const View data = View(block).first(length - 4);
  if (method == Lbp::rs_crc) put_be(block, data.size(), 4, rs_crc(data));
  if (method == Lbp::crc32c) put(block, data.size(), le32(crc32c(data)));
  return block;
}

}  // namespace t10pi::test

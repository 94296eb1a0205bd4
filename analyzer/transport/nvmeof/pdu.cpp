#include "transport/nvmeof/pdu.h"

#include <array>

#include "base/crc32.h"
#include "base/limits.h"

namespace t10pi::transport::nvmeof {
namespace {

struct PduShape {
  std::uint8_t header_length = 0;  // 0 for an unknown type.
  std::uint64_t most_data = 0;
};

constexpr std::array<PduShape, 10> pdu_shapes{{
    {128, 0},
    {128, 0},
    {24, 152},
    {24, 152},
    {72, limits::transfer_bytes},
    {24, 0},
    {24, ~std::uint32_t{0}},
    {24, ~std::uint32_t{0}},
    {},
    {24, 0},
}};

}  // namespace

std::uint16_t Pdu::command_id() const {
  if (type() == PduType::command) return command().id();
  return type() == PduType::response ? completion().id() : le16(bytes, 8);
}

bool Pdu::is_possible() const {
  if (bytes[0] >= pdu_shapes.size()) return false;
  const PduShape& shape = pdu_shapes[bytes[0]];
  if (shape.header_length == 0 || (bytes.size() > 1 && bytes[1] > 0x0F)) return false;
  if (bytes.size() > 2 && bytes[2] != shape.header_length) return false;
  if (bytes.size() < common_size) return true;
  return size() >= header_size() && data_begin() >= header_size() && data_begin() <= data_end() &&
         size() - header_size() <= shape.most_data;
}

bool Pdu::is_convincing() const {
  switch (type()) {
    case PduType::ic_request:
    case PduType::ic_response: return bytes[1] == 0 && le16(bytes, 8) == 0 && bytes[10] < 32 && bytes[11] < 4;
    case PduType::host_terminate:
    case PduType::target_terminate: return le16(bytes, 8) != 0 && le16(bytes, 8) < 16;
    case PduType::command: {
      const Descriptor buffer{command().descriptor()};
      return command().is_convincing() &&
             (data_length() == 0 || (buffer.is_in_capsule() && buffer.length() <= data_length()));
    }
    case PduType::response: return bytes[1] < 4;
    case PduType::host_data:
    case PduType::target_data: return data_length() != 0 && buffer_range().size() == data_length();
    case PduType::r2t: return bytes[1] < 4 && !buffer_range().empty();
  }
  return false;
}

bool Pdu::has_wrong_digest() const {
  return has_header_digest() && crc32c(0, bytes.first(bytes[2])) != le32(bytes, bytes[2]);
}

}  // namespace t10pi::transport::nvmeof

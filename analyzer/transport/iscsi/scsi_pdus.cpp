#include "transport/iscsi/scsi_pdus.h"

#include <algorithm>

namespace t10pi::transport::iscsi {

CommandExtras read_extras(const PduStart& pdu) {
  CommandExtras extras;
  std::ranges::copy(pdu.header.bytes.subspan(32, 16), extras.cdb.begin());
  for (Bytes ahs = pdu.ahs; ahs.size() >= 4;) {
    const std::size_t size = be16(ahs, 0) + 3U;
    if (size < 4 || size > ahs.size()) break;
    const Bytes body = ahs.subspan(4, size - 4);
    if (ahs[2] == 1) {
      extras.cdb_length = std::min(16 + body.size(), extras.cdb.size());
      std::ranges::copy(body.first(extras.cdb_length - 16), extras.cdb.begin() + 16);
    }
    if (ahs[2] == 2 && body.size() >= 4) extras.read_length = be32(body, 0);
    ahs = ahs.subspan((size + 3) & ~std::size_t{3});
  }
  return extras;
}

// After a 2-byte length.
Bytes sense_in(Bytes data) {
  return data.size() < 2 ? Bytes{} : data.subspan(2, std::min<std::size_t>(be16(data, 0), data.size() - 2));
}

std::optional<Status> read_status(const Header& header, Bytes data, bool writes) {
  const bool is_response = header.opcode() == Opcode::response;
  if (is_response && header.bytes[2] != 0) return std::nullopt;
  const std::uint32_t shortfall = header.flag(1) ? be32(header.bytes, 44) : 0;
  const std::uint32_t bidirectional_shortfall = is_response && header.flag(3) ? be32(header.bytes, 40) : 0;
  return Status{.code = header.bytes[3],
                .sense = sense_in(data),
                .read_shortfall = writes ? bidirectional_shortfall : shortfall,
                .write_shortfall = writes ? shortfall : 0,
                .overflowed = header.flag(2) || (is_response && header.flag(4))};
}

}  // namespace t10pi::transport::iscsi

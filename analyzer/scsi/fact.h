#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>

namespace t10pi::scsi {

// The fields of discovery and configuration data that bear on protection.
enum class FactKind : std::uint8_t {
  device_type,  // INQUIRY
  protect,
  spt,  // VPD page 86h
  grd_chk,
  app_chk,
  ref_chk,
  no_pi_chk,
  p_i_i_sup,
  block_length,  // READ CAPACITY
  p_type,
  prot_en,
  p_i_exponent,
  fmtpinfo,  // FORMAT UNIT; this one lies in the CDB
  protection_field_usage,
  immed,
  format_exponent,
  descriptor_block_length,  // Mode block descriptor
  dpicz,                    // Control mode page
  ato,
  atmpe,
  rwwp,
  lbp_method,  // Control Data Protection mode page
  lbp_length,
  lbp_w,
  lbp_r,
  rbdp,
};

struct FactInfo {
  FactKind kind;
  std::string_view name;   // "prot_en"
  std::string_view title;  // "Protection enabled (PROT_EN)"
};

struct Fact {
  FactKind kind = FactKind::device_type;
  std::uint32_t value = 0;
  std::uint32_t offset = 0;  // In the command's data.
  std::uint32_t size = 0;    // 0 for a field of the CDB.
};

std::span<const FactInfo> all_fact_kinds();
const FactInfo& info(FactKind kind);
// What the value means, such as "type 2" or "CRC32C"; empty where the number says it all.
std::string meaning(FactKind kind, std::uint32_t value);

}  // namespace t10pi::scsi

#include "scsi/fact.h"

#include <fmt/core.h>

#include <array>

namespace t10pi::scsi {
namespace {

// In the order of the enum.
constexpr auto kinds = std::to_array<FactInfo>({
    {FactKind::device_type, "device_type", "Device type"},
    {FactKind::protect, "protect", "Supports protection (PROTECT)"},
    {FactKind::spt, "spt", "Supported protection types (SPT)"},
    {FactKind::grd_chk, "grd_chk", "Checks the guard (GRD_CHK)"},
    {FactKind::app_chk, "app_chk", "Checks the application tag (APP_CHK)"},
    {FactKind::ref_chk, "ref_chk", "Checks the reference tag (REF_CHK)"},
    {FactKind::no_pi_chk, "no_pi_chk", "Honours escapes in data-out (NO_PI_CHK)"},
    {FactKind::p_i_i_sup, "p_i_i_sup", "Supports several intervals per block (P_I_I_SUP)"},
    {FactKind::block_length, "block_length", "Logical block length"},
    {FactKind::p_type, "p_type", "Protection type, if enabled (P_TYPE)"},
    {FactKind::prot_en, "prot_en", "Protection enabled (PROT_EN)"},
    {FactKind::p_i_exponent, "p_i_exponent", "Interval exponent (P_I_EXPONENT)"},
    {FactKind::fmtpinfo, "fmtpinfo", "Format with protection (FMTPINFO)"},
    {FactKind::protection_field_usage, "protection_field_usage", "Protection field usage"},
    {FactKind::immed, "immed", "Return at once (IMMED)"},
    {FactKind::format_exponent, "format_exponent", "Protection interval exponent"},
    {FactKind::descriptor_block_length, "descriptor_block_length", "Block length in the block descriptor"},
    {FactKind::dpicz, "dpicz", "No checking when the protect field is 0 (DPICZ)"},
    {FactKind::ato, "ato", "The host owns the application tag (ATO)"},
    {FactKind::atmpe, "atmpe", "Application Tag mode page enabled (ATMPE)"},
    {FactKind::rwwp, "rwwp", "Rejects writes without protection (RWWP)"},
    {FactKind::lbp_method, "lbp_method", "Logical block protection method"},
    {FactKind::lbp_length, "lbp_length", "Logical block protection length"},
    {FactKind::lbp_w, "lbp_w", "Writes carry a CRC (LBP_W)"},
    {FactKind::lbp_r, "lbp_r", "Reads carry a CRC (LBP_R)"},
    {FactKind::rbdp, "rbdp", "Recovered buffered data carries a CRC (RBDP)"},
});

template <std::size_t Count>
std::string pick(std::uint32_t value, const std::string_view (&names)[Count], std::string_view otherwise) {
  return std::string(value < Count ? names[value] : otherwise);
}

}  // namespace

std::span<const FactInfo> all_fact_kinds() { return kinds; }

const FactInfo& info(FactKind kind) { return kinds.at(static_cast<std::size_t>(kind)); }

std::string meaning(FactKind kind, std::uint32_t value) {
  switch (kind) {
    case FactKind::device_type: return pick(value, {"disk", "tape"}, "other");
    case FactKind::spt:
      return pick(value,
                  {"type 1", "types 1 and 2", "type 2", "types 1 and 3", "type 3", "types 2 and 3",
                   "see VPD page B4h", "types 1, 2 and 3"},
                  "");
    case FactKind::p_type: return pick(value, {"type 1", "type 2", "type 3"}, "reserved");
    case FactKind::fmtpinfo: return pick(value, {"no protection", "reserved", "type 1", "type 2 or 3"}, "");
    case FactKind::lbp_method:
      return pick(value, {"off", "Reed-Solomon CRC", "CRC32C"}, "vendor or reserved");
    case FactKind::p_i_exponent:
    case FactKind::format_exponent: return fmt::format("{} per block", 1U << (value % 16));
    case FactKind::block_length:
    case FactKind::descriptor_block_length:
    case FactKind::protection_field_usage:
    case FactKind::lbp_length: return {};
    default: return value != 0 ? "yes" : "no";
  }
}

}  // namespace t10pi::scsi

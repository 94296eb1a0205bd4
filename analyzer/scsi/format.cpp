#include "scsi/format.h"

#include <fmt/core.h>

namespace t10pi::scsi {
namespace {

using pi::ProtectionType;

std::optional<ProtectionType> requested_type(std::uint32_t fmtpinfo, std::uint32_t usage) {
  if (fmtpinfo == 0 && usage == 0) return ProtectionType::none;
  if (fmtpinfo == 2 && usage == 0) return ProtectionType::type1;
  if (fmtpinfo == 3 && usage <= 1) return usage == 0 ? ProtectionType::type2 : ProtectionType::type3;
  return std::nullopt;
}

}  // namespace

pi::Format format_from_capacity(const Discovery& reply) {
  pi::Format format{.block_length = reply.find(FactKind::block_length)};
  if (format.block_length == 0U) return {};  // No medium, or not ready.
  const auto enabled = reply.find(FactKind::prot_en);
  if (enabled == 0U) format.type = ProtectionType::none;
  if (enabled != 1U) return format;
  if (const std::uint32_t code = *reply.find(FactKind::p_type); code <= 2) {
    format.type = static_cast<ProtectionType>(code + 1);
  }
  if (const auto exponent = reply.find(FactKind::p_i_exponent)) format.intervals_per_block = 1U << *exponent;
  return format;
}

FormatRequest decode_format_request(const Cdb& cdb, const Discovery& header,
                                    std::optional<std::uint32_t> block_length) {
  const bool has_header = bit(cdb[1], 4);
  const bool has_long_header = has_header && bit(cdb[1], 5);
  const std::uint32_t fmtpinfo = bits(cdb[1], 7, 6);
  const auto usage = has_header ? header.find(FactKind::protection_field_usage) : 0U;
  const auto exponent = has_long_header ? header.find(FactKind::format_exponent) : 0U;

  FormatRequest request{.format = {.block_length = block_length}};
  // Without the header, FMTPINFO still settles types 0 and 1.
  if (usage || fmtpinfo != 3) request.format.type = requested_type(fmtpinfo, usage.value_or(0));
  if (exponent) request.format.intervals_per_block = 1U << *exponent;

  if (!request.format.type && (usage || fmtpinfo == 1)) {
    request.problem = fmt::format(
        "FMTPINFO {} with protection field usage {} names no type; use 0 and 0 for none, 2 and 0 for type 1, "
        "3 and 0 for type 2, or 3 and 1 for type 3",
        fmtpinfo, usage.value_or(0));
  } else if (header.p_i_information != 0) {
    request.problem = "P_I_INFORMATION must be 0";
  } else {
    request.problem = interval_problem(request.format);
  }
  if (request.format.type == ProtectionType::none) request.format.intervals_per_block.reset();
  return request;
}

std::string unsupported_format(const pi::Format& format, std::optional<bool> supports_pi,
                               const DeviceChecks& checks) {
  if (format.type <= ProtectionType::none) return {};
  if (supports_pi == false) return "the unit does not support PI (PROTECT is 0); FMTPINFO must be 0";
  // By SPT, with bit n for type n. Code 6 leaves it to another page.
  constexpr std::array<std::uint8_t, 8> types{0b0010, 0b0110, 0b0100, 0b1010, 0b1000, 0b1100, 0b1110, 0b1110};
  const auto type = static_cast<unsigned>(*format.type);
  if (checks.supported_types && !bit(types.at(*checks.supported_types), type))
    return fmt::format("it asks for type {}, but the unit supports {} (SPT)", type,
                       meaning(FactKind::spt, *checks.supported_types));
  if (format.intervals_per_block > 1U && checks.allows_intervals == false)
    return "the unit supports no intervals (P_I_I_SUP is 0); the exponent must be 0";
  return {};
}

}  // namespace t10pi::scsi

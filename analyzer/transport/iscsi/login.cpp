#include "transport/iscsi/login.h"

#include <fmt/core.h>

#include <charconv>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t longest_pair = 320;  // A key has at most 63 bytes, and a name 223.

// Both ends name a number, in decimal or hex, and the smaller holds.
void keep_least(std::optional<std::uint32_t>& least, std::string_view value) {
  const bool is_hex = value.starts_with("0x") || value.starts_with("0X");
  if (is_hex) value.remove_prefix(2);
  std::uint32_t number = 0;
  const auto parsed = std::from_chars(value.data(), value.data() + value.size(), number, is_hex ? 16 : 10);
  if (parsed.ec == std::errc{}) least = std::min(least.value_or(number), number);
}

std::string_view login_failure_reason(std::uint16_t status) {
  switch (status) {
    case 0x0201: return "authentication failed";
    case 0x0202: return "the initiator may not use this target";
    case 0x0203: return "there is no such target";
    case 0x0204: return "the target has been removed";
    case 0x0205: return "the iSCSI version is not supported";
    case 0x0206: return "the session has too many connections";
    case 0x0207: return "a parameter is missing";
    case 0x0208: return "the connection cannot join this session";
    case 0x0209: return "the session type is not supported";
    case 0x020A: return "the session does not exist";
    case 0x020B: return "the request is not valid during a login";
    case 0x0301: return "the service is unavailable";
    case 0x0302: return "the target is out of resources";
    default: return status < 0x0300 ? "an error of the initiator" : "an error of the target";
  }
}

}  // namespace

void Login::on_header(const Header& header) {
  const bool has_tsih = be16(header.bytes, 14) != 0;
  if (header.from_initiator()) joins_session_ = has_tsih;
  if (has_tsih) isid_and_tsih_ = be64(header.bytes, 8);
  const bool enters_full_feature_phase = header.flag(7) && bits(header.bytes[1], 1, 0) == 3;
  is_complete_ = !header.from_initiator() && enters_full_feature_phase && header.bytes[36] == 0;
}

void Login::on_hole(const Header& header) {
  partial(header).clear();
  has_holes_ = true;
}

std::optional<std::string> Login::refusal(const Header& header) const {
  constexpr std::uint8_t initiator_error = 2;  // Below it are success and redirection.
  if (header.from_initiator() || header.bytes[36] < initiator_error) return std::nullopt;
  const std::uint16_t status = be16(header.bytes, 36);
  std::string message = fmt::format("The target refused an iSCSI login with status {:04X}h: {}.", status,
                                    login_failure_reason(status));
  // Targets give this vague status when they insist on a digest.
  const auto declined = [](const Negotiation& digest) {
    return digest.offered_by_initiator == true && !digest.was_proposed;
  };
  if (status == 0x0200 && (declined(header_digest_) || declined(data_digest_))) {
    message += fmt::format(
        " The initiator offered no {} digest, which the target may require.",
        !declined(data_digest_) ? "header" : (declined(header_digest_) ? "header or data" : "data"));
  }
  return message;
}

std::optional<std::uint32_t> Login::recovery_level() const {
  if (joins_session_ || (!recovery_level_ && (has_holes_ || !is_complete_))) return std::nullopt;
  return recovery_level_.value_or(0);
}

bool Login::turned_markers_on() const {
  return is_complete_ && std::ranges::any_of(markers_, [](const Negotiation& each) {
           return each.was_proposed && each.outcome == true;
         });
}

void Login::on_text(const Header& header, Bytes text) {
  std::string& pair = partial(header);
  for (const std::uint8_t byte : text) {
    if (byte == 0) {
      on_pair(header.from_initiator(), pair);
      pair.clear();
    } else if (pair.size() < longest_pair) {
      pair += static_cast<char>(byte);
    }
  }
}

void Login::on_pair(bool from_initiator, std::string_view pair) {
  const std::size_t equals = pair.find('=');
  if (equals == std::string_view::npos) return;
  const std::string_view key = pair.substr(0, equals);
  const std::string_view value = pair.substr(equals + 1);
  if (key == "InitiatorName") initiator_name_ = value;
  if (key == "TargetName") target_name_ = value;
  if (key == "FirstBurstLength") keep_least(first_burst_, value);
  if (key == "HeaderDigest") header_digest_.hear(from_initiator, value, "CRC32C");
  if (key == "DataDigest") data_digest_.hear(from_initiator, value, "CRC32C");
  if (key == "OFMarker") markers_[0].hear(from_initiator, value, "Yes");
  if (key == "IFMarker") markers_[1].hear(from_initiator, value, "Yes");
  if (key == "ErrorRecoveryLevel") keep_least(recovery_level_, value);
  if (key == "TargetPortalGroupTag") {
    std::optional<std::uint32_t> tag;
    keep_least(tag, value);
    if (tag) portal_group_ = std::to_string(*tag);
  }
}

void Login::Negotiation::hear(bool from_initiator, std::string_view value, std::string_view on) {
  if (!offered_by_initiator) offered_by_initiator = from_initiator;
  if (offered_by_initiator != from_initiator) {
    outcome = value == on;
  } else {
    was_proposed = value.find(on) != std::string_view::npos;
  }
}

std::string Login::ports_key() const {
  return fmt::format("{}\n{}\n{}\n{}", initiator_name_, isid_and_tsih_ >> 16U, target_name_, portal_group_);
}

std::string Login::session_key() const {
  return initiator_name_ + '\0' + target_name_ + '\0' + std::to_string(isid_and_tsih_);
}

}  // namespace t10pi::transport::iscsi

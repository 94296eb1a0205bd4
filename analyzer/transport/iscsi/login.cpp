#include "transport/iscsi/login.h"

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

}  // namespace

void Login::on_header(const Header& header) {
  const bool has_tsih = be16(header.bytes, 14) != 0;
  if (header.from_initiator()) joins_session_ = has_tsih;
  if (has_tsih) isid_and_tsih_ = be64(header.bytes, 8);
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
  if (key == "HeaderDigest") header_digest_.hear(from_initiator, value);
  if (key == "DataDigest") data_digest_.hear(from_initiator, value);
}

void Login::Negotiation::hear(bool from_initiator, std::string_view value) {
  if (!offered_by_initiator) offered_by_initiator = from_initiator;
  if (offered_by_initiator != from_initiator) outcome = value == "CRC32C";
}

std::string Login::session_key() const {
  return initiator_name_ + '\0' + target_name_ + '\0' + std::to_string(isid_and_tsih_);
}

}  // namespace t10pi::transport::iscsi

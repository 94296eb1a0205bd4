#include "nvme/identify.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::nvme {
namespace {

constexpr std::size_t most_lba_formats = 64;

// Empty for all zeros, which stands for none.
std::string identifier_text(std::string_view prefix, Bytes value) {
  if (all_zero(value)) return {};
  std::string text(prefix);
  for (const std::uint8_t byte : value) text += fmt::format("{:02x}", byte);
  return text;
}

std::optional<LbaFormat> lba_format(Bytes descriptor) {
  const std::uint8_t exponent = descriptor[2];
  if (exponent < 9 || exponent > 30) return std::nullopt;
  return LbaFormat{1U << exponent, le16(descriptor, 0)};
}

std::optional<PiFormat> pi_format(std::uint32_t descriptor) {
  struct Legal {
    std::uint8_t guard_bits;
    std::uint8_t fewest_storage_tag_bits;
    std::uint8_t most_storage_tag_bits;
  };
  constexpr std::array<Legal, 3> by_code{{{16, 0, 32}, {32, 16, 64}, {64, 0, 48}}};
  std::uint32_t code = dword_bits(descriptor, 8, 7);
  if (code == 3) code = dword_bits(descriptor, 12, 9);
  if (code >= by_code.size()) return std::nullopt;
  const Legal& legal = by_code[code];
  const auto size = static_cast<std::uint8_t>(dword_bits(descriptor, 6, 0));
  if (size < legal.fewest_storage_tag_bits || size > legal.most_storage_tag_bits) return std::nullopt;
  return PiFormat{legal.guard_bits, size};
}

std::optional<Selection> selection_of(std::uint32_t low_index, std::uint32_t high_index, std::uint32_t type,
                                      bool pi_first) {
  if (type > 3) return std::nullopt;
  return Selection{high_index << 4U | low_index, static_cast<pi::ProtectionType>(type),
                   pi_first && type != 0};
}

}  // namespace

Structure structure_asked_for(const Entry& identify) {
  switch (identify.field(10, 7, 0)) {
    case 0x00: return Structure::name_space;
    case 0x01: return Structure::controller;
    case 0x03: return Structure::descriptors;
    case 0x05: return identify.field(11, 31, 24) == 0 ? Structure::nvm_name_space : Structure::other;
    default: return Structure::other;
  }
}

std::optional<NamespaceData> decode_namespace(Bytes data) {
  constexpr std::size_t first_format = 128;
  if (data.size() < first_format || all_zero(data.first(first_format))) return std::nullopt;
  const std::size_t count = std::min<std::size_t>(data[25] + 1U, most_lba_formats);
  const std::uint32_t high_index = count > 16 ? bits(data[26], 6, 5) : 0U;
  const auto selection =
      selection_of(bits(data[26], 3, 0), high_index, bits(data[29], 2, 0), bit(data[29], 3));
  if (!selection) return std::nullopt;

  NamespaceData decoded{.selection = *selection,
                        .identifier = identifier_text("eui.", data.subspan(104, 16))};
  if (decoded.identifier.empty()) decoded.identifier = identifier_text("eui.", data.subspan(120, 8));
  for (std::size_t at = first_format; at + 4 <= std::min(data.size(), first_format + 4 * count); at += 4)
    decoded.formats.push_back(lba_format(data.subspan(at, 4)));
  return decoded;
}

std::optional<NvmNamespaceData> decode_nvm_namespace(Bytes data) {
  constexpr std::size_t first_format = 12;
  if (data.size() < first_format) return std::nullopt;
  NvmNamespaceData decoded{.storage_tag_mask = le64(data, 0)};
  for (std::size_t at = first_format; at + 4 <= data.size() && decoded.formats.size() < most_lba_formats;
       at += 4)
    decoded.formats.push_back(pi_format(le32(data, at)));
  return decoded;
}

Descriptors decode_descriptors(Bytes data) {
  Descriptors decoded;
  std::array<std::string, 3> by_preference;
  while (data.size() >= 4 && data[1] != 0 && data.size() >= 4U + data[1]) {
    const Bytes value = data.subspan(4, data[1]);
    switch (data[0]) {
      case 1: by_preference[1] = identifier_text("eui.", value); break;
      case 2: by_preference[0] = identifier_text("eui.", value); break;
      case 3: by_preference[2] = identifier_text("uuid.", value); break;
      case 4: decoded.has_blocks = value[0] == 0 || value[0] == 2; break;
      default: break;
    }
    data = data.subspan(4 + value.size());
  }
  for (std::string& identifier : by_preference) {
    if (decoded.identifier.empty()) decoded.identifier = std::move(identifier);
  }
  return decoded;
}

std::optional<FormatScope> decode_format_scope(Bytes controller_data) {
  constexpr std::size_t attributes = 524;
  if (controller_data.size() <= attributes) return std::nullopt;
  return FormatScope{bit(controller_data[attributes], 0), bit(controller_data[attributes], 1)};
}

std::optional<Selection> decode_format_nvm(const Entry& entry) {
  return selection_of(entry.field(10, 3, 0), entry.field(10, 13, 12), entry.field(10, 7, 5),
                      entry.flag(10, 8));
}

}  // namespace t10pi::nvme

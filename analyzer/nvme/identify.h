#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "nvme/entry.h"
#include "pi/tuple.h"

// What Identify says of a namespace, and what Format NVM asks for. `data` may stop anywhere.
namespace t10pi::nvme {

inline constexpr std::size_t identify_size = 4096;

enum class Structure : std::uint8_t { other, name_space, controller, descriptors, nvm_name_space };

// CNS 00h, 01h, 03h, and 05h of the NVM command set.
Structure structure_asked_for(const Entry& identify);

// Which of a namespace's LBA formats is in use, and how it is protected.
struct Selection {
  std::size_t index = 0;
  pi::ProtectionType type = pi::ProtectionType::none;
  bool pi_first = false;

  bool operator==(const Selection&) const = default;
};

struct LbaFormat {
  std::uint32_t block_length = 0;
  std::uint16_t metadata_length = 0;

  bool operator==(const LbaFormat&) const = default;
};

struct NamespaceData {
  Selection selection;
  std::vector<std::optional<LbaFormat>> formats;  // Empty ones are not available, or the target hides them.
  std::string identifier;                         // "eui." and the NGUID or EUI-64, if it has one.
};

// Nothing for an inactive namespace, whose data is all zeros, and for a reserved type.
std::optional<NamespaceData> decode_namespace(Bytes data);

struct PiFormat {
  std::uint8_t guard_bits = 16;
  std::uint8_t storage_tag_bits = 0;

  bool operator==(const PiFormat&) const = default;
};

struct NvmNamespaceData {
  std::uint64_t storage_tag_mask = 0;            // A 1 bit is compared.
  std::vector<std::optional<PiFormat>> formats;  // Empty ones are reserved or illegal.
};

std::optional<NvmNamespaceData> decode_nvm_namespace(Bytes data);

struct Descriptors {
  std::string identifier;  // As in NamespaceData; failing that, "uuid." and the UUID.
  bool has_blocks = true;  // Not so under other command sets, such as Key Value.
};

Descriptors decode_descriptors(Bytes data);

// What a controller says that a Format NVM of one namespace does to the others.
struct FormatScope {
  bool formats_all = false;
  bool erases_all = false;  // With a secure erase.
};

std::optional<FormatScope> decode_format_scope(Bytes controller_data);

// Nothing for a reserved type.
std::optional<Selection> decode_format_nvm(const Entry& entry);

}  // namespace t10pi::nvme

#pragma once

#include <cstdint>
#include <optional>

#include "base/bytes.h"
#include "transport/events.h"

// The fields of commands and completions that every NVMe transport needs.
namespace t10pi::transport::nvmeof {

struct QueueGuess {
  Dialect dialect = Dialect::nvme_admin;
  bool is_sure = false;
};

struct Submission {
  static constexpr std::size_t size = 64;
  static constexpr std::size_t descriptor_at = 24;

  Bytes bytes;

  [[nodiscard]] bool is_fabrics() const { return bytes[0] == 0x7F; }
  [[nodiscard]] bool is_connect() const { return is_fabrics() && bytes[4] == 0x01; }
  [[nodiscard]] std::uint16_t id() const { return le16(bytes, 2); }
  [[nodiscard]] std::uint32_t nsid() const { return is_fabrics() ? 0 : le32(bytes, 4); }
  [[nodiscard]] std::uint16_t connected_queue() const { return le16(bytes, 42); }
  [[nodiscard]] Bytes descriptor() const { return bytes.subspan(descriptor_at, 16); }
  // Which way data would go, if it has any.
  [[nodiscard]] std::optional<Direction> direction() const;
  // Whether it is laid out as a command over a fabric must be.
  [[nodiscard]] bool is_convincing() const;
  // The kind of queue that it belongs on, for when the Connect was not captured.
  [[nodiscard]] QueueGuess guess_queue(std::uint64_t transfer_length) const;
};

// An entry of a scatter gather list.
struct Descriptor {
  static constexpr std::size_t size = 16;

  Bytes bytes;

  [[nodiscard]] bool is_keyed() const { return bits(bytes[15], 7, 4) == 4; }
  [[nodiscard]] bool is_in_capsule() const { return bytes[15] == 0x01; }
  [[nodiscard]] bool is_list_in_capsule() const { return bytes[15] == 0x31; }
  [[nodiscard]] std::uint64_t address() const { return le64(bytes, 0); }  // In a capsule, the offset.
  [[nodiscard]] std::uint32_t length() const { return le32(bytes, 8) & (is_keyed() ? 0xFFFFFFU : ~0U); }
  [[nodiscard]] std::uint32_t key() const { return le32(bytes, 11); }
};

struct Completion {
  static constexpr std::size_t size = 16;

  Bytes bytes;

  [[nodiscard]] std::uint16_t connected_controller() const { return le16(bytes, 0); }
  [[nodiscard]] std::uint16_t queue() const { return le16(bytes, 10); }  // A target may leave it 0.
  [[nodiscard]] std::uint16_t id() const { return le16(bytes, 12); }
  [[nodiscard]] std::uint16_t status() const { return le16(bytes, 14) >> 1U & 0x7FFU; }
};

}  // namespace t10pi::transport::nvmeof

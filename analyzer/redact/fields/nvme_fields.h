#pragma once

#include "redact/fields/sieve.h"

// The fields of NVMe that a redacted capture keeps. docs/investigating.md lists them for users.
namespace t10pi::redact {

struct NvmeCommand {
  Bytes entry;  // 64 bytes.
  bool is_admin = false;

  [[nodiscard]] scan::Buffer allowed_entry() const;
  // The first 8 bytes of its completion.
  [[nodiscard]] scan::Buffer allowed_result(Bytes completion) const;
  // For its data, from the start. False if that has no fields to keep.
  [[nodiscard]] bool sift_data(const Sieve& data, Pseudonyms& names) const;
};

}  // namespace t10pi::redact

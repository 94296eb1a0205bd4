#pragma once

#include <optional>
#include <vector>

#include "ledger/ledger.h"

namespace t10pi::ledger {

struct ReadBack {
  const Ledger::Space& space;
  const events::Device& device;
  const Ledger::Access& access;
  std::uint64_t nexus;
  const check::Results& results;
  bool same_connection_only;  // Another connection may have reached another unit.
};

// A block that passes its own check, but is not as its last acknowledged write left it.
struct Difference {
  enum class Kind : std::uint8_t { other_data, older_version, never_written, other_app_tag, other_ref_tag };

  pi::Lba lba;
  Kind kind = Kind::other_data;
  const Write* current = nullptr;
  const Write* returned = nullptr;    // The write whose data it has, if the capture shows one.
  std::optional<pi::Lba> written_to;  // Where that was, if elsewhere.
  std::uint64_t content = 0;
};

struct Comparison {
  std::uint64_t blocks = 0;             // That had a write to be held against.
  std::vector<Difference> differences;  // By rising LBA. The pointers last until the ledger changes.
};

Comparison compare_with_writes(const Ledger& ledger, const ReadBack& data);

// Looks through the whole ledger for the writes of data that is in the wrong place. It needs hashes.
void trace_other_data(const Ledger& ledger, std::vector<Difference>& differences);

}  // namespace t10pi::ledger

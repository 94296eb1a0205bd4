#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "base/frame.h"
#include "check/plan.h"
#include "check/tag_tally.h"

namespace t10pi::check {

// Zeros have CRC 0000h whatever the byte order, so data that is zero, or nearly, is poor evidence.
enum class DataShape : std::uint8_t { zeros, one_bit_set, other };

// One interval, held against what the plan expects of it.
struct Comparison {
  std::uint32_t index = 0;
  std::uint32_t interval = 0;  // Within the block.
  pi::Lba lba;
  FrameNumber frame = 0;  // Where the tuple ended.
  pi::Tuple tuple;
  pi::Expected expected;
  pi::Mismatches wrong;
  bool escaped = false;
  std::uint64_t data_guard = 0;  // Over the data without its metadata.

  // What the signatures need to know of the bytes; set when the guard is wrong.
  DataShape shape = DataShape::other;
  std::uint16_t ip_checksum = 0;
};

// What is kept of every interval that was captured whole.
struct Summary {
  std::uint32_t index = 0;
  bool valid = false;      // It was checked, and passed.
  bool unwritten = false;  // Both tags are all ones, as in a block that was never written.
  std::uint16_t app_tag = 0;
  std::uint64_t ref_tag = 0;
  std::uint64_t guard = 0;    // As computed.
  std::uint64_t content = 0;  // Stands for the data, without its metadata.
};

// Failing fields past limits::findings_per_command.
struct Unlisted {
  std::uint64_t guards = 0;
  std::uint64_t app_tags = 0;
  std::uint64_t ref_tags = 0;
  std::uint64_t storage_tags = 0;
  std::uint64_t ignored = 0;  // Of any kind, in segments that the device ignores.
};

struct Results {
  Plan plan;
  RecycledVector<Summary> intervals;  // These two are by rising index.
  std::vector<Comparison> failures;
  std::vector<std::uint8_t> head;  // The start of the buffer, if it fails from the start.
  TagTally tags;
  Unlisted unlisted;
  std::uint64_t escaped = 0;
  std::uint64_t app_tags_compared = 0;
  std::uint64_t app_tags_differing = 0;  // With AppTags::counted.
  bool starved = false;                  // Bytes were dropped for want of memory.

  [[nodiscard]] std::uint64_t checked() const { return intervals.size() - escaped; }
  [[nodiscard]] bool is_whole() const { return intervals.size() == plan.indexes().size(); }
  // The intervals within the first `bytes` of the buffer that were not checked.
  [[nodiscard]] std::vector<Range> missing(std::uint64_t bytes) const;
  [[nodiscard]] Range bytes_of(Range indexes) const;
  // Whether the PI over these bytes was checked, and good.
  [[nodiscard]] bool is_intact(Range bytes) const;
};

}  // namespace t10pi::check

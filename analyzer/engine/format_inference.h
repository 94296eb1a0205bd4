#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string_view>
#include <vector>

#include "base/stored_chunk.h"
#include "events/finding.h"
#include "scsi/block_command.h"
#include "scsi/format.h"
#include "transport/protocol.h"

namespace t10pi::engine {

using namespace t10pi::events;

// Data that waits until its unit's format is known.
struct HeldData {
  transport::Direction direction;
  std::uint64_t offset;
  StoredChunk chunk;
};

// What one command's reference tags say about the type.
class TagTally {
 public:
  void add(pi::Lba lba, std::uint32_t ref_tag);

  enum class Vote : std::uint8_t { none, equal_lba, other };
  [[nodiscard]] Vote vote() const;

 private:
  std::uint64_t tags_ = 0;
  std::uint64_t equal_lba_ = 0;
};

// How well one command's data fits a layout.
struct Probe {
  pi::Layout layout;
  std::uint64_t matches = 0;  // Intervals whose guard or tag fits, beyond what zeros would.
  std::uint64_t failures = 0;
  std::uint64_t intervals = 0;
  TagTally tags;
};

Probe probe_layout(pi::Layout layout, const scsi::BlockCommand& command, transport::Direction direction,
                   std::span<const HeldData> data);

// The layouts that make a block this long on the wire and agree with what is known.
std::vector<pi::Layout> layouts_for(std::uint64_t wire_block, const scsi::Format& known);
bool is_common(pi::Layout layout);

// Works out what discovery data would have said, from the commands themselves.
class FormatInference {
 public:
  // Takes the best-fitting probe of one command. A chance match cannot settle the layout.
  void weigh_layout(const Probe& probe);
  void weigh_type(const scsi::BlockCommand& command, TagTally::Vote vote);
  // Makes the best of the evidence so far, as no more can be waited for.
  void conclude();

  [[nodiscard]] const scsi::Format& format() const { return format_; }
  // The type could not be told from tags, so guards are checked alone.
  [[nodiscard]] bool gave_up_on_type() const { return gave_up_on_type_; }
  [[nodiscard]] std::string_view basis() const;

 private:
  void adopt(pi::Layout layout);

  scsi::Format format_;
  std::optional<pi::Layout> suggested_;  // By one match, where two are needed.
  std::optional<pi::Layout> unrefuted_;  // By data that is all zeros or escaped.
  std::uint64_t equal_lba_ = 0;          // These two count commands.
  std::uint64_t other_ = 0;
  bool gave_up_on_type_ = false;
};

}  // namespace t10pi::engine

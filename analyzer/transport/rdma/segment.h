#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "base/range_set.h"
#include "base/warning.h"
#include "transport/rdma/renumbering.h"
#include "transport/wire_piece.h"

namespace t10pi::transport::rdma {

// Bytes of one frame, and those that the capture lacks after them.
struct Part {
  Chunk chunk;
  std::uint32_t missing = 0;
  bool snapped = false;

  [[nodiscard]] std::size_t size() const { return chunk.size() + missing; }
};

// Calls `visit` with what each part has of `range`.
template <typename Visit>
void for_each_part(std::span<const Part> parts, Range range, Visit visit) {
  std::uint64_t at = 0;
  for (const Part& part : parts) {
    if (at >= range.end) return;
    const Range shared = range.overlap({at, at + part.size()});
    if (!shared.empty()) {
      const Chunk rest = part.chunk.after(std::min(shared.begin - at, part.chunk.size()));
      const Chunk chunk = rest.first(std::min(shared.size(), rest.size()));
      visit(Part{chunk, static_cast<std::uint32_t>(shared.size() - chunk.size()), part.snapped});
    }
    at += part.size();
  }
}

// A whole packet or FPDU, for `extract`.
struct RawSegment {
  WirePiece piece;
  std::optional<Numbering> numbering;

  [[nodiscard]] WirePiece piece_of(std::uint64_t connection) const {
    WirePiece whole = piece;
    whole.nexus = connection;
    whole.numbering = numbering ? &*numbering : nullptr;
    return whole;
  }
};

// The payload of one packet or FPDU. The views last for the call that passes it.
struct Segment {
  std::span<const Part> parts;
  std::uint32_t size = 0;
  Moment seen;
  std::optional<WarningKind> damage;  // Which CRC is wrong.
  const RawSegment* raw = nullptr;    // Only when asked for.

  [[nodiscard]] Warning fault() const;
};

// A copy, for a segment that must outlive its frame.
class StoredSegment {
 public:
  explicit StoredSegment(const Segment& segment);

  [[nodiscard]] const Segment& view() const { return view_; }
  // What it costs to keep, with the containers and the allocator's overhead.
  [[nodiscard]] std::size_t footprint() const { return bytes_.size() + parts_.size() * sizeof(Part) + 384; }

 private:
  std::vector<std::uint8_t> bytes_;
  std::vector<Part> parts_;
  std::unique_ptr<RawSegment> raw_;
  Segment view_;
};

}  // namespace t10pi::transport::rdma

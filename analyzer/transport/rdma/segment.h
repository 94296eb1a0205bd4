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
  // Becomes what `whole` has of `range`. In place, since the copy of a temporary would wait for its stores.
  void cut_from(const Chunk& whole, Range range, bool is_snapped) {
    const std::size_t skipped = std::min(range.begin, whole.size());
    const std::size_t kept = std::min(range.size(), whole.size() - skipped);
    chunk.bytes = whole.bytes.subspan(skipped, kept);
    chunk.seen = whole.seen;
    chunk.frame_offset = whole.frame_offset + static_cast<std::uint32_t>(skipped);
    missing = static_cast<std::uint32_t>(range.size() - kept);
    snapped = is_snapped;
  }
};

// Calls `visit` with what each part has of `range`.
template <typename Visit>
void for_each_part(std::span<const Part> parts, Range range, Visit visit) {
  std::uint64_t at = 0;
  for (const Part& part : parts) {
    if (at >= range.end) return;
    const Range shared = range.overlap({at, at + part.size()});
    if (!shared.empty()) {
      Part piece;
      piece.cut_from(part.chunk, {shared.begin - at, shared.end - at}, part.snapped);
      visit(piece);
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

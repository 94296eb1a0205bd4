#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "events/interval.h"
#include "piece.h"

namespace t10pi::plugin {

// An interval that outlives the engine's call. The spans of `values` are empty.
struct KeptInterval {
  KeptInterval(const events::Interval& interval, std::span<const Place> where);

  events::Interval values;
  std::vector<Place> places;

  [[nodiscard]] FrameNumber frame() const { return places.back().frame; }
};

// Where an interval's tuple or CRC lies in the command's buffer.
Range trailer_range(const events::Interval& interval);

// What is left of a finding once its interval can be read from the frame again.
struct Mismatch {
  std::uint64_t expected = 0;
  std::uint32_t index = 0;
  std::uint32_t found_in = 0;  // The frame that the engine was reading.
  events::Field field = events::Field::guard;
  events::Severity severity = events::Severity::error;
  std::optional<causes::Cause> cause;  // Settled when the command ends.
  bool withdrawn = false;              // By then, lost frames had made it doubtful.
};

// The intervals of one direction of one command. Those that follow on from each other take no memory of
// their own: their tuples are read from the frame again.
class IntervalStore {
 public:
  void add(const events::Interval& interval, std::uint32_t intervals_per_block, FrameNumber now);
  // Takes the cause from a final finding. Returns its mismatch, if there is one.
  const Mismatch* settle(const events::Finding& finding);
  [[nodiscard]] bool is_settled_as(const events::Finding& finding) const;
  void unsettle();
  // Withdraws what was not settled, and returns how many those are.
  std::size_t withdraw_unsettled();

  // The intervals whose tuple or CRC has a byte in `piece` of this frame, in order.
  [[nodiscard]] std::vector<KeptInterval> recall(Piece piece, FrameNumber frame, Bytes frame_bytes) const;
  [[nodiscard]] bool empty() const { return series_.empty(); }
  [[nodiscard]] std::span<const Mismatch> mismatches() const { return exceptions().mismatches; }
  [[nodiscard]] std::span<const Mismatch> mismatches(std::uint32_t index) const;
  // The finding, if it names a suspect bit or another LBA.
  [[nodiscard]] const events::Finding* clue(const Mismatch& mismatch) const;

 private:
  // Of its first interval, it holds what the frame cannot tell again.
  struct Series {
    pi::Lba lba;
    std::uint64_t buffer_offset = 0;
    std::optional<std::uint64_t> expected_ref_tag;
    std::optional<std::uint64_t> expected_storage_tag;
    std::uint32_t index = 0;
    std::uint32_t interval = 0;
    std::uint32_t data_length = 0;
    std::uint32_t intervals_per_block = 1;
    std::uint32_t count = 1;
    pi::TupleFormat format;
    std::optional<std::uint16_t> expected_app_tag;
    std::optional<pi::TapeMethod> tape_method;
    events::Direction direction = events::Direction::read;
    bool escaped = false;

    static Series starting_with(const events::Interval& first, std::uint32_t intervals_per_block);
    [[nodiscard]] std::uint64_t stride() const;
    [[nodiscard]] std::uint64_t end() const { return buffer_offset + count * stride(); }
    [[nodiscard]] events::Interval at(std::uint64_t position) const;
    [[nodiscard]] bool continues_with(const events::Interval& next) const;
  };

  [[nodiscard]] std::optional<KeptInterval> reread(events::Interval interval, Piece piece, FrameNumber frame,
                                                   Bytes frame_bytes) const;

  // What most commands have none of.
  struct Exceptions {
    std::vector<KeptInterval> split;  // No one frame holds these whole.
    std::vector<Mismatch> mismatches;
    std::vector<events::Finding> clues;
  };
  [[nodiscard]] const Exceptions& exceptions() const;
  Exceptions& changeable_exceptions();

  // Every list is in buffer order.
  std::vector<Series> series_;
  std::unique_ptr<Exceptions> exceptions_;
};

}  // namespace t10pi::plugin

#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <vector>

#include "transport/nvmeof/pdu.h"

namespace t10pi::transport::nvmeof {

// Convincing headers that follow one another exactly. Offsets are the stream's.
struct PduRun {
  std::uint64_t start = 0;
  std::uint64_t last_start = 0;
  std::uint64_t next_due = 0;
  std::array<std::uint8_t, 24> first_header{};
  bool starts_segment = false;
  std::uint32_t segment_ends = 0;  // PDUs that ended just where a segment did.
  bool ended_at_pause = false;     // One of those segments was short, or held nothing else.

  [[nodiscard]] Pdu first() const { return {first_header}; }
};

// Searches one side's stream for PDU boundaries, following every candidate at once. User data can hold
// anything, headers too, so this only collects evidence.
class PduSearch {
 public:
  // The next byte scanned will have this offset.
  void restart(std::uint64_t offset);
  void scan(Bytes segment, std::optional<bool> from_host);
  void abandon_before(std::uint64_t offset);
  void note_segment(std::size_t size) { longest_segment_ = std::max(longest_segment_, size); }

  // Those that may still go on, by their start.
  [[nodiscard]] const std::vector<PduRun>& runs() const { return runs_; }
  // No PDU that is still in question begins before this.
  [[nodiscard]] std::uint64_t earliest() const {
    return runs_.empty() ? window_offset_ : runs_.front().start;
  }

 private:
  void follow(Pdu pdu, std::uint64_t offset);

  std::vector<PduRun> runs_;
  std::vector<std::uint8_t> window_;  // The end of the stream, where a header may have begun.
  std::uint64_t window_offset_ = 0;
  std::uint64_t segment_offset_ = 0;
  std::size_t longest_segment_ = 536;  // Every TCP can take as much.
};

// Whether a segment begins with a whole header that is convincing.
bool begins_with_pdu(Bytes segment);

}  // namespace t10pi::transport::nvmeof

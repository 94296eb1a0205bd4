#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <vector>

#include "base/frame.h"
#include "transport/iscsi/header.h"

namespace t10pi::transport::iscsi {

// Convincing headers that follow one another exactly, with counters that run on.
struct Chain {
  std::uint64_t start = 0;  // Offset in the stream.
  std::array<std::uint8_t, header_size> first_header{};
  Moment first_seen;
  Counters counters;  // The latest.
  std::uint32_t headers = 1;
  std::uint32_t aligned_ends = 0;  // PDUs that ended just where the sender paused.
  bool starts_segment = false;
  bool last_starts_segment = false;

  [[nodiscard]] Header header() const { return {first_header}; }
};

// Searches one side's stream for PDU boundaries, following every candidate at once. User data can hold
// anything, headers too, so this only collects evidence; PduFramer judges it.
class Hunter {
 public:
  // The next byte scanned will have this stream offset. `before` are unread bytes that precede it.
  void restart(std::uint64_t offset, Bytes before = {});
  void scan(const Chunk& segment);
  void abandon_chains_before(std::uint64_t offset);

  // The chains that may still go on, by where their next header is due.
  [[nodiscard]] const std::map<std::uint64_t, Chain>& chains() const { return chains_; }
  [[nodiscard]] bool has_chain_before(std::uint64_t offset) const;

 private:
  void follow(Header header, std::uint64_t offset, bool starts_segment, Moment seen);

  std::map<std::uint64_t, Chain> chains_;
  std::vector<std::uint8_t> window_;  // The end of the stream, too short yet to hold a header.
  std::uint64_t window_offset_ = 0;
  std::size_t longest_segment_ = 0;
};

}  // namespace t10pi::transport::iscsi

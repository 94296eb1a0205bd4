#pragma once

#include <cstdint>
#include <map>
#include <span>
#include <vector>

#include "base/range_set.h"

namespace t10pi::transport::rdma {

enum class Framing : std::uint8_t { roce, infiniband, iwarp };

// The sequence number of a packet or an FPDU: its PSN or MSN.
struct Numbering {
  Framing framing = Framing::roce;
  std::uint32_t at = 0;      // Of the word that ends with the number, in the piece's bytes.
  std::uint32_t crc_at = 0;  // 0 if there is no CRC to keep right.

  std::uint64_t counter = 0;  // Each end of a connection has its own.
  std::uint32_t origin = 0;   // The counter's first number.
  std::uint64_t index = 0;    // The number, but without wrapping.
  Range taken;                // The indexes of the whole operation, as far as this piece shows them.
};

// Closes the gaps that other commands leave in the numbers of an excerpt, where they would look like loss.
// What the capture lost within an operation stays a gap, and a wrong CRC stays wrong.
class Renumbering {
 public:
  // Every piece is kept before any is renumbered.
  void keep(const Numbering& numbering);
  void renumber(const Numbering& numbering, std::span<std::uint8_t> bytes);

 private:
  struct Run {
    Range indexes;
    std::uint64_t before = 0;  // How many indexes the earlier runs have.
  };
  struct Counter {
    std::vector<Range> taken;
    std::vector<Run> runs;
  };

  std::uint64_t rank(const Numbering& numbering);

  std::map<std::uint64_t, Counter> counters_;
};

}  // namespace t10pi::transport::rdma

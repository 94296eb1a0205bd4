#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/warning.h"
#include "transport/iscsi/parser.h"

namespace t10pi::transport::iscsi {

// Words the warnings for wrong digests, and tells as far as it can whether the sender or the link is at
// fault.
class DigestFaults {
 public:
  Warning bad_header(const Header& header, Digest digest, Moment seen);
  Warning bad_data(const Header& header, Digest digest, Moment seen);
  // A warning if the same bytes had a wrong digest a little earlier.
  std::optional<Warning> good_data(const Header& header, Digest digest, Moment seen);

 private:
  struct Failed {
    std::uint32_t computed = 0;
    std::uint32_t length = 0;
    bool from_initiator = false;
    FrameNumber frame = 0;
  };

  bool is_one_flipped_bit(Digest digest, std::uint64_t length);

  std::vector<Failed> unexplained_;  // The latest few.
  std::uint64_t bits_tried_ = 0;
};

}  // namespace t10pi::transport::iscsi

#include "transport/fc_mirror.h"

#include <algorithm>
#include <utility>

namespace t10pi::transport::fc {
namespace {

constexpr int convinced = 2;
constexpr int most_confidence = 8;

}  // namespace

MirrorFilter::Verdict MirrorFilter::classify(std::uint32_t crc, std::uint32_t fabric) {
  bool seen_before = false;
  for (std::size_t slot = 0; slot < window; ++slot) {
    if (crcs_[slot] != crc || (fabrics_[slot] != fabric && fabrics_[slot] != 0 && fabric != 0)) continue;
    seen_before = true;
    if (!std::exchange(awaits_copy_[slot], false)) continue;
    if (confidence_ < convinced) return Verdict::seen_before;
    confidence_ = std::min(confidence_ + 1, most_confidence);
    return Verdict::copy;
  }
  // A frame that leaves the window without its copy speaks against a mirror.
  if (awaits_copy_[next_]) confidence_ = std::max(confidence_ - 2, 0);
  crcs_[next_] = crc;
  fabrics_[next_] = fabric;
  awaits_copy_[next_] = true;
  next_ = (next_ + 1) % window;
  return seen_before ? Verdict::seen_before : Verdict::fresh;
}

void MirrorFilter::note_impossible_repeat() { confidence_ = std::min(confidence_ + 1, most_confidence); }

}  // namespace t10pi::transport::fc

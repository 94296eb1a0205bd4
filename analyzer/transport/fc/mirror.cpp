#include "transport/fc/mirror.h"

#include <algorithm>

namespace t10pi::transport::fc {
namespace {

constexpr int convinced = 2;
constexpr int most_confidence = 8;

}  // namespace

MirrorFilter::Verdict MirrorFilter::classify(bool from_responder, Sighting now) {
  Direction& side = directions_[from_responder ? 1 : 0];
  bool seen_before = false;
  for (std::size_t age = 0; age < window; ++age) {
    const std::size_t slot = (side.oldest + age) % window;
    const Sighting& then = side.recent[slot];
    if (then.crc != now.crc || then.tap != now.tap) continue;
    if (then.fabric != now.fabric && then.fabric != 0 && now.fabric != 0) continue;
    seen_before = true;
    if (!side.awaits_copy[slot] || !copy_is_due(then.frame, now.frame)) continue;
    side.awaits_copy[slot] = false;
    if (side.confidence < convinced) return Verdict::seen_before;
    side.confidence = std::min(side.confidence + 1, most_confidence);
    last_copied_ = then.frame;
    lag_ = now.frame - then.frame;
    return Verdict::copy;
  }
  // A frame that leaves the window without its copy speaks against a mirror.
  if (side.awaits_copy[side.oldest]) side.confidence = std::max(side.confidence - 2, 0);
  side.recent[side.oldest] = now;
  side.awaits_copy[side.oldest] = true;
  side.oldest = (side.oldest + 1) % window;
  return seen_before ? Verdict::seen_before : Verdict::fresh;
}

// Copies come in the order of their originals. One that comes early and out of turn is a true repeat.
bool MirrorFilter::copy_is_due(FrameNumber original, FrameNumber now) const {
  if (now - original >= lag_) return true;
  for (const Direction& side : directions_) {
    for (std::size_t slot = 0; slot < window && side.confidence >= convinced; ++slot) {
      const FrameNumber other = side.recent[slot].frame;
      if (side.awaits_copy[slot] && last_copied_ < other && other < original) return false;
    }
  }
  return true;
}

void MirrorFilter::note_impossible_repeat(bool from_responder) {
  int& confidence = directions_[from_responder ? 1 : 0].confidence;
  confidence = std::min(confidence + 1, most_confidence);
}

}  // namespace t10pi::transport::fc

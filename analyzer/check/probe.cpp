#include "check/probe.h"

#include <tuple>

#include "base/limits.h"
#include "pi/check.h"
#include "pi/format.h"
#include "pi/guard.h"
#include "pi/interval_cursor.h"

namespace t10pi::check {

Probe probe(const pi::Layout& layout, const TagHint& hint, std::span<const HeldPiece> data) {
  Probe fit{layout};
  const bool tag_applies = hint.tags_have_meaning && (hint.initial || layout.intervals_per_block == 1);
  const auto weigh = [&](const pi::WholeInterval& whole) {
    const pi::Tuple tuple = layout.tuple.read(whole.bytes.subspan(layout.covered_length()));
    const std::uint64_t crc = pi::guard(layout.tuple, whole.bytes.first(layout.covered_length()));
    ++fit.intervals;
    const bool guard_tells = crc == tuple.guard && crc != 0;
    fit.guard_matches += guard_tells;
    if (pi::is_escaped(tuple, layout.tuple, std::nullopt)) {
      fit.matches += guard_tells;
      return;
    }
    const std::uint64_t index =
        whole.index % (std::max<std::uint64_t>(hint.blocks, 1) * layout.intervals_per_block);
    const pi::Lba lba = hint.lba + index / layout.intervals_per_block;
    const std::uint64_t tag = layout.tuple.ref_tag({hint.initial ? hint.initial->low + index : lba.value});
    fit.matches += guard_tells || (tag_applies && tag != 0 && tuple.ref_tag == tag);
    fit.failures += crc != tuple.guard;
    if (tag_applies) fit.tags.add(lba, tuple.ref_tag, layout.tuple, hint.initial && tuple.ref_tag == tag);
  };
  Budget memory(limits::resynchronising_bytes);
  pi::IntervalCursor cursor(layout, memory);
  for (const HeldPiece& piece : data) cursor.feed(piece.offset, piece.chunk.view(), weigh);
  return fit;
}

std::optional<Probe> best_probe(std::span<const pi::Layout> layouts, const TagHint& hint,
                                std::span<const HeldPiece> data) {
  const auto merit = [](const Probe& fit) {
    return std::tuple{fit.guard_matches != 0, fit.matches, pi::is_common(fit.layout), fit.failures == 0};
  };
  std::optional<Probe> best;
  bool is_tied = false;
  for (const pi::Layout& layout : layouts) {
    const Probe fit = probe(layout, hint, data);
    if (!best || merit(fit) > merit(*best)) {
      best = fit;
      is_tied = false;
    } else {
      is_tied |= merit(fit) == merit(*best) && fit.layout.tuple != best->layout.tuple;
    }
  }
  // Tuples of different shapes may end in the same reference tag, and an escape of all ones fits any shape.
  if (is_tied && best->guard_matches == 0) return Probe{best->layout};
  return best;
}

}  // namespace t10pi::check

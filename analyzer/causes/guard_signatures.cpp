// Signatures of wrong guards.

#include <fmt/core.h>

#include <algorithm>
#include <bit>
#include <cmath>

#include "base/plural.h"
#include "causes/signature.h"
#include "pi/guard.h"
#include "pi/syndrome.h"

namespace t10pi::causes::signature {
namespace {

constexpr std::uint32_t page_size = 4096;

// The hits, unless zero data or chance accounts for them: one 16-bit match among many failures is no proof.
template <typename Fits>
std::vector<Hit> convincing(Open open, Fits fits) {
  std::vector<Hit> hits = hits_where(open, fits);
  const auto telling =
      std::ranges::count_if(hits, [](const Hit& hit) { return hit.failure->shape != DataShape::zeros; });
  if (static_cast<std::size_t>(telling) < 1 + open.size() / 16) hits.clear();
  return hits;
}

Match guards_are(std::vector<Hit> hits, const Circumstances& around, std::string_view what) {
  if (hits.empty()) return {};
  std::string evidence = fmt::format("{} {}.", subject(hits.size(), around, "guard"), what);
  return {std::move(hits), std::move(evidence)};
}

std::optional<std::uint64_t> computed_guard(const Circumstances& around, std::int64_t index) {
  const auto found = std::ranges::lower_bound(
      around.guards, index, {}, [](const check::Summary& entry) { return std::int64_t{entry.index}; });
  if (found == around.guards.end() || found->index != index) return std::nullopt;
  return found->guard;
}

std::optional<EarlierWrite> write_before_read(const Failure& failure, const Circumstances& around) {
  if (around.is_write || !around.earlier_write) return std::nullopt;
  return around.earlier_write(failure.lba, failure.interval);
}

// Which half of an interval differs from its last write; empty if both do.
std::string_view changed_half(const Failure& failure, const EarlierWrite& write) {
  if (write.guard == failure.tuple.guard) return "the data changed and the guard did not";
  return write.guard == failure.expected.guard ? "the guard changed and the data did not" : "";
}

std::string flip_text(const Hit& hit, const Circumstances& around) {
  const pi::Layout& layout = around.layout;
  pi::BitPosition at = *hit.suspect_bit;
  std::string_view part;
  if (at.byte >= layout.interval_length()) {
    const bool in_guard = at.byte >= layout.covered_length();
    part = in_guard ? "guard " : "metadata ";
    at.byte -= in_guard ? layout.covered_length() : layout.interval_length();
  }
  const std::string interval =
      layout.intervals_per_block > 1 ? fmt::format(", interval {}", hit.failure->interval) : "";
  return fmt::format("bit {} of {}byte {} of LBA {}{}", at.bit, part, at.byte, hit.failure->lba.value,
                     interval);
}

std::string odds_text(double chance) {
  if (chance < 1e-9) return "less than once in a billion times";
  return chance >= 0.001 ? fmt::format("{:.0f}% of the time", chance * 100)
                         : fmt::format("1 time in {:.0f}", 1 / chance);
}

}  // namespace

Match guard_not_generated(Open open, const Circumstances& around) {
  const bool some_guard_is_set = std::ranges::any_of(
      around.guards, [](const check::Summary& entry) { return entry.valid && entry.guard != 0; });
  const bool some_data_is_set =
      std::ranges::any_of(open, [](const Failure* failure) { return failure->shape == DataShape::other; });
  if (some_guard_is_set || !some_data_is_set) return {};
  std::vector<Hit> hits = hits_where(open, [](const Failure& failure) { return failure.tuple.guard == 0; });
  if (hits.size() != open.size()) return {};
  return guards_are(std::move(hits), around,
                    fmt::format("{:0{}}h over data that is not zero: guard generation is off", 0,
                                around.layout.tuple.guard_bits / 4));
}

Match metadata_omitted(Open open, const Circumstances& around) {
  if (around.layout.tuple.before() == 0) return {};
  const auto fits = [](const Failure& failure) { return failure.tuple.guard == failure.data_guard; };
  return guards_are(convincing(open, fits), around,
                    fmt::format("the CRC of the data alone, without the {} of metadata ahead of the PI",
                                counted(around.layout.tuple.before(), "byte")));
}

Match ip_checksum(Open open, const Circumstances& around) {
  const auto fits = [](const Failure& failure) { return failure.tuple.guard == failure.ip_checksum; };
  // Zeros have the checksum FFFFh, which a writer has no other reason to send. A target has: it marks
  // unmapped blocks.
  std::vector<Hit> hits = around.is_write ? hits_where(open, fits) : std::vector<Hit>();
  if (hits.size() != open.size()) hits = convincing(open, fits);
  return guards_are(std::move(hits), around,
                    "the IP checksum of the data: a DIX guard was not converted to the CRC");
}

Match byte_swapped(Open open, const Circumstances& around) {
  const unsigned bits = around.layout.tuple.guard_bits;
  const auto fits = [bits](const Failure& failure) {
    return failure.tuple.guard == reversed(failure.expected.guard, bits);
  };
  return guards_are(
      convincing(open, fits), around,
      bits == 16 ? "the right CRC with its two bytes swapped" : "the right CRC with its bytes reversed");
}

Match crc_parameters(Open open, const Circumstances& around) {
  // The CRC is linear, so a seed changes every guard by what it makes of zeros.
  const pi::TupleFormat& format = around.layout.tuple;
  const std::uint32_t length = around.layout.covered_length();
  const std::uint64_t ones = pi::low_bits(format.guard_bits);
  const std::uint64_t seeded = pi::guard_of_zeros(format, length) ^ pi::guard_of_zeros(format, length, ones);
  const bool is_t10 = format.guard_bits == 16;
  for (const auto& [difference, variant] :
       {std::pair<std::uint64_t, std::string_view>{
            ones, is_t10 ? "the CRC inverted" : "the CRC without its final inversion"},
        {seeded, is_t10 ? "the CRC seeded with FFFFh, not 0" : "the CRC seeded with 0, not all ones"},
        {seeded ^ ones,
         is_t10 ? "the CRC seeded with FFFFh and inverted" : "the CRC seeded with 0 and not inverted"}}) {
    const auto fits = [wanted = difference](const Failure& failure) {
      return (failure.tuple.guard ^ failure.expected.guard) == wanted;
    };
    if (Match match = guards_are(convincing(open, fits), around, variant); !match.hits.empty()) return match;
  }
  return {};
}

Match stale_pi(Open open, const Circumstances& around) {
  if (around.is_write) return {};
  const auto fits = [](const Failure& failure) {
    return failure.shape == DataShape::zeros &&
           !std::has_single_bit(failure.tuple.guard ^ failure.expected.guard);
  };
  return guards_are(hits_where(open, fits), around,
                    "left over from other data while the blocks read as zeros: the target kept old PI, "
                    "probably through an UNMAP");
}

Match shifted_pi(Open open, const Circumstances& around) {
  if (open.size() < 2) return {};
  constexpr std::int64_t farthest = 16;
  const Failure& sample = *open[open.size() / 2];
  for (const check::Summary& candidate : around.guards) {
    const std::int64_t shift = std::int64_t{candidate.index} - sample.index;
    if (candidate.guard != sample.tuple.guard || candidate.guard == 0 || shift == 0 ||
        std::abs(shift) > farthest) {
      continue;
    }
    // The intervals whose partner lies outside the command cannot be tested, and go with the rest.
    std::size_t tested = 0;
    std::vector<Hit> hits = hits_where(open, [&](const Failure& failure) {
      const auto partner = computed_guard(around, failure.index + shift);
      tested += partner.has_value();
      return failure.wrong.guard && partner.value_or(failure.tuple.guard) == failure.tuple.guard;
    });
    if (hits.size() != open.size() || tested < 2) continue;
    return {
        std::move(hits),
        fmt::format("{} those of the interval {} {}, from byte {} of the buffer on: the data and PI lists "
                    "are out of step.",
                    subject(tested, around, "guard"),
                    counted(static_cast<std::uint64_t>(std::abs(shift)), "place"),
                    shift > 0 ? "later" : "earlier", open.front()->index * around.layout.wire_interval())};
  }
  return {};
}

Match bit_flip(Open open, const Circumstances& around) {
  const std::uint32_t length = around.layout.covered_length();
  const double chance = pi::flip_coincidence(around.layout.tuple, length);
  if (chance >= 1) return {};  // Every syndrome would fit.
  Match match;
  for (const Failure* failure : open) {
    const std::uint64_t syndrome = failure->tuple.guard ^ failure->expected.guard;
    if (const auto bit = pi::locate_flipped_bit(around.layout.tuple, syndrome, length))
      match.hits.push_back({failure, bit});
  }
  // Among much random damage, some always fits.
  const bool stands_out =
      match.hits.size() == open.size() || (chance < 0.1 && match.hits.size() * 2 >= open.size());
  if (!stands_out) return {};

  const Hit& first = match.hits.front();
  match.evidence = fmt::format(
      "{} consistent with one flipped bit{} {}; random damage looks like this {}{}.",
      subject(match.hits.size(), around, "guard"), match.hits.size() == 1 ? ":" : " each, starting with",
      flip_text(first, around), odds_text(chance), match.hits.size() == 1 ? "" : " for each");
  const auto write = write_before_read(*first.failure, around);
  if (write && !changed_half(*first.failure, *write).empty()) {
    const bool is_confirmed = match.hits.size() == 1 && first.suspect_bit->byte >= length &&
                              write->guard == first.failure->expected.guard;
    if (is_confirmed) match.evidence = fmt::format("One bit flipped: {}.", flip_text(first, around));
    match.evidence +=
        fmt::format(" Since the write in frame {}, {}.", write->frame, changed_half(*first.failure, *write));
    match.cited_commands.push_back(write->command);
  }
  return match;
}

Match changed_at_target(Open open, const Circumstances& around) {
  Match match;
  match.hits = hits_where(open, [&](const Failure& failure) {
    const auto write = write_before_read(failure, around);
    if (!write || changed_half(failure, *write).empty()) return false;
    if (match.evidence.empty()) {
      match.evidence =
          fmt::format("LBA {} was written whole in frame {}; by this read in frame {}, {}.",
                      failure.lba.value, write->frame, failure.frame, changed_half(failure, *write));
    }
    match.cited_commands.push_back(write->command);
    return true;
  });
  if (match.hits.size() > 1)
    match.evidence += fmt::format(" {} intervals changed in all.", match.hits.size());
  return match;
}

Match unstable_page(Open open, const Circumstances& around) {
  const std::uint32_t length = around.layout.interval_length();
  if (!around.is_write || open.size() < 2 || page_size % length != 0) return {};
  const std::uint32_t per_page = page_size / length;
  std::size_t pages = 0;
  for (std::size_t at = 0; at < open.size(); ++at) {
    if (open[at]->wrong.ref_tag || open[at]->wrong.app_tag) return {};
    pages += at == 0 || open[at]->index / per_page != open[at - 1]->index / per_page;
  }
  const bool whole_pages_among_good = open.size() == pages * per_page && open.size() < around.checked;
  if (pages != 1 && !whole_pages_among_good) return {};
  return guards_are(
      hits_where(open, [](const Failure&) { return true; }), around,
      fmt::format("wrong within {} of 4 KiB, and the tags are good: the buffer probably changed "
                  "after its guards were computed",
                  counted(pages, "page")));
}

}  // namespace t10pi::causes::signature

// Signatures of tuples that are wrong as a whole.

#include <fmt/core.h>

#include <algorithm>

#include "base/plural.h"
#include "causes/signature.h"
#include "pi/guard.h"

namespace t10pi::causes::signature {

Match transit_damage(Open open, const Circumstances& /*around*/) {
  std::vector<Hit> hits = hits_where(open, [](const Failure& failure) { return failure.damaged; });
  if (hits.empty()) return {};
  std::string evidence = fmt::format("The transport's own digest or CRC fails over {} with wrong PI.",
                                     counted(hits.size(), "interval"));
  return {std::move(hits), std::move(evidence)};
}

Match zeroed_pi(Open open, const Circumstances& around) {
  std::vector<Hit> hits = hits_where(open, [](const Failure& failure) {
    return failure.tuple == pi::Tuple{} && (failure.shape != DataShape::one_bit_set || failure.wrong.ref_tag);
  });
  if (hits.empty()) return {};
  std::string evidence = fmt::format("{} all zeros: the PI was {}.", subject(hits.size(), around, "tuple"),
                                     around.is_write ? "never filled in" : "never initialised, or was lost");
  return {std::move(hits), std::move(evidence)};
}

Match wrong_layout(Open open, const Circumstances& around) {
  if (open.size() * 2 < around.checked) return {};
  for (std::uint32_t length = 256; length + around.layout.tuple.size() <= around.head.size(); length *= 2) {
    const std::uint16_t crc = pi::t10_crc(around.head.first(length));
    if (length == around.layout.interval_length() || crc == 0 || crc != be16(around.head, length)) continue;
    return {
        hits_where(open, [](const Failure&) { return true; }),
        fmt::format("The data has a good guard after {} bytes, where the unit's format puts one after {}: "
                    "the two ends disagree on the interval size.",
                    length, around.layout.interval_length())};
  }
  return {};
}

Match tuples_look_like_data(Open open, const Circumstances& around) {
  std::vector<Hit> hits = hits_where(open, [](const Failure& failure) {
    return failure.wrong.guard && failure.wrong.ref_tag && failure.guard_cause == Cause::unknown &&
           failure.ref_tag_cause == Cause::unknown;
  });
  if (hits.size() < 2 || hits.size() != around.checked) return {};
  std::string evidence = fmt::format(
      "{} wrong in both guard and reference tag, and look like user data: the two ends disagree on whether "
      "or where PI is sent.",
      subject(hits.size(), around, "tuple"));
  return {std::move(hits), std::move(evidence)};
}

Match incomplete_escape(Open open, const Circumstances& around) {
  if (around.is_write) return {};
  const pi::TupleFormat& format = around.layout.tuple;
  const std::uint64_t of_zeros = pi::guard_of_zeros(format, around.layout.covered_length());
  const auto has_ref_tag_half = [&](const Failure& failure) {
    return failure.tuple.ref_tag == pi::low_bits(format.ref_tag_bits());
  };
  std::vector<Hit> hits = hits_where(open, [&](const Failure& failure) {
    const bool looks_unwritten =
        failure.expected.guard == of_zeros || failure.tuple.guard == pi::low_bits(format.guard_bits);
    return looks_unwritten &&
           has_ref_tag_half(failure) != (failure.tuple.app_tag == pi::Tuple::escape_app_tag);
  });
  if (hits.empty()) return {};
  const bool by_ref_tag = has_ref_tag_half(*hits.front().failure);
  std::string evidence = fmt::format(
      "{} as in a block that was never written, with all ones in the {} tag, but the {} tag lacks the escape "
      "value, so the checks apply.",
      subject(hits.size(), around, "tuple"), by_ref_tag ? "reference" : "application",
      by_ref_tag ? "application" : "reference");
  return {std::move(hits), std::move(evidence)};
}

Match pi_ends_early(Open open, const Circumstances& around) {
  const std::uint32_t first = open.front()->index;
  const bool is_noise = std::ranges::all_of(open, [](const Failure* failure) {
    return failure->wrong.guard && failure->guard_cause == Cause::unknown &&
           (failure->wrong.ref_tag || !failure->expected.ref_tag);
  });
  const auto good = static_cast<std::size_t>(std::ranges::count_if(around.guards, &check::Summary::valid));
  const bool good_ones_lead = std::ranges::none_of(
      around.guards, [&](const check::Summary& each) { return each.valid && each.index > first; });
  // Wrong guards alone are as likely a changed page, unless the PI ends where a buffer would.
  const bool is_telling =
      open.front()->expected.ref_tag || first * around.layout.tuple.metadata_length % 512 == 0;
  if (open.size() < 2 || good == 0 || good + open.size() != around.checked || !is_noise || !good_ones_lead ||
      !is_telling)
    return {};
  return {hits_where(open, [](const Failure&) { return true; }),
          fmt::format("The PI is good for the first {} and noise from there on: only the first {} of the PI "
                      "buffer were mapped.",
                      counted(first, "interval"),
                      counted(std::uint64_t{first} * around.layout.tuple.metadata_length, "byte"))};
}

}  // namespace t10pi::causes::signature

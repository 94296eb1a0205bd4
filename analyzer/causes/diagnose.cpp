#include "causes/diagnose.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "base/plural.h"
#include "causes/signature.h"

namespace t10pi::causes {
namespace {

enum class Scope : std::uint8_t { tuple, guard, ref_tag };

struct Signature {
  Cause cause;
  Scope scope;
  signature::Rule* rule;
};

// Tried in this order: exact signatures, then the single-bit guess, then mere shapes of damage.
constexpr auto signatures = std::to_array<Signature>({
    {Cause::transit_damage, Scope::tuple, signature::transit_damage},
    {Cause::zeroed_pi, Scope::tuple, signature::zeroed_pi},
    {Cause::incomplete_escape, Scope::tuple, signature::incomplete_escape},
    {Cause::wrong_layout, Scope::tuple, signature::wrong_layout},
    {Cause::shifted_pi, Scope::tuple, signature::shifted_pi},
    {Cause::guard_not_generated, Scope::guard, signature::guard_not_generated},
    {Cause::metadata_omitted, Scope::guard, signature::metadata_omitted},
    {Cause::ip_checksum, Scope::guard, signature::ip_checksum},
    {Cause::byte_swapped, Scope::guard, signature::byte_swapped},
    {Cause::crc_parameters, Scope::guard, signature::crc_parameters},
    {Cause::stale_pi, Scope::guard, signature::stale_pi},
    {Cause::misplaced_block, Scope::ref_tag, signature::misplaced_block},
    {Cause::tag_byte_order, Scope::ref_tag, signature::tag_byte_order},
    {Cause::sector_units, Scope::ref_tag, signature::sector_units},
    {Cause::constant_tag, Scope::ref_tag, signature::constant_tag},
    {Cause::split_io_seed, Scope::ref_tag, signature::split_io_seed},
    {Cause::constant_offset, Scope::ref_tag, signature::constant_offset},
    {Cause::misplaced_block, Scope::ref_tag, signature::reordered_blocks},
    {Cause::pi_ends_early, Scope::tuple, signature::pi_ends_early},
    {Cause::wrong_layout, Scope::tuple, signature::tuples_look_like_data},
    {Cause::foreign_tag_scheme, Scope::ref_tag, signature::foreign_tag_scheme},
    {Cause::bit_flip, Scope::guard, signature::bit_flip},
    {Cause::changed_at_target, Scope::guard, signature::changed_at_target},
    {Cause::unstable_page, Scope::guard, signature::unstable_page},
});

pi::Mismatches unexplained(const Failure& failure, Scope scope) {
  return {
      .guard = scope != Scope::ref_tag && failure.wrong.guard && failure.guard_cause == Cause::unknown,
      .app_tag = scope == Scope::tuple && failure.wrong.app_tag && failure.app_tag_cause == Cause::unknown,
      .ref_tag = scope != Scope::guard && failure.wrong.ref_tag && failure.ref_tag_cause == Cause::unknown,
      .storage_tag =
          scope == Scope::tuple && failure.wrong.storage_tag && failure.app_tag_cause == Cause::unknown};
}

// Returns how many fields the hit explains.
unsigned apply(const Signature& signature, const signature::Hit& hit, Failure& failure) {
  const pi::Mismatches fields = unexplained(failure, signature.scope);
  if (fields.guard) failure.guard_cause = signature.cause;
  if (fields.app_tag || fields.storage_tag) failure.app_tag_cause = signature.cause;
  if (fields.ref_tag) failure.ref_tag_cause = signature.cause;
  if (hit.suspect_bit) failure.suspect_bit = hit.suspect_bit;
  if (hit.belongs_to) failure.belongs_to = hit.belongs_to;
  return unsigned{fields.guard} + unsigned{fields.app_tag} + unsigned{fields.ref_tag} +
         unsigned{fields.storage_tag};
}

std::optional<Claim> claim_for_the_rest(std::span<const Failure> failures) {
  std::uint64_t guards = 0;
  std::uint64_t app_tags = 0;
  std::uint64_t ref_tags = 0;
  std::uint64_t storage_tags = 0;
  for (const Failure& failure : failures) {
    const pi::Mismatches fields = unexplained(failure, Scope::tuple);
    guards += fields.guard;
    app_tags += fields.app_tag;
    ref_tags += fields.ref_tag;
    storage_tags += fields.storage_tag;
  }
  std::string list;
  for (const auto& [count, noun] : {std::pair{guards, "wrong guard"},
                                    {app_tags, "wrong application tag"},
                                    {ref_tags, "wrong reference tag"},
                                    {storage_tags, "wrong storage tag"}}) {
    if (count != 0) list += (list.empty() ? "" : " and ") + counted(count, noun);
  }
  if (list.empty()) return std::nullopt;
  return Claim{Cause::unknown, guards + app_tags + ref_tags + storage_tags,
               fmt::format("No known signature explains {}.", list)};
}

}  // namespace

std::int64_t tag_offset(const check::Comparison& failure, const pi::TupleFormat& format) {
  const unsigned spare = 64 - std::max(format.ref_tag_bits(), 1U);
  return static_cast<std::int64_t>((failure.tuple.ref_tag - *failure.expected.ref_tag) << spare) >> spare;
}

std::string signature::subject(std::size_t count, const Circumstances& around, std::string_view noun) {
  if (around.checked <= 1) return fmt::format("The {} is", noun);
  if (count == around.checked) return fmt::format("All {} {}s are", count, noun);
  return fmt::format("{} of {} {}s {}", count, around.checked, noun, count == 1 ? "is" : "are");
}

std::vector<Claim> diagnose(std::span<Failure> failures, const Circumstances& circumstances) {
  std::vector<Claim> claims;
  std::vector<const Failure*> open;
  Scope open_scope = Scope::tuple;
  bool open_is_current = false;
  for (const Signature& signature : signatures) {
    if (!open_is_current || open_scope != signature.scope) {
      open.clear();
      for (const Failure& failure : failures) {
        if (unexplained(failure, signature.scope).any()) open.push_back(&failure);
      }
      open_scope = signature.scope;
      open_is_current = true;
    }
    if (open.empty()) continue;
    signature::Match match = signature.rule(open, circumstances);
    if (match.hits.empty()) continue;

    Claim claim{signature.cause, 0, std::move(match.evidence), std::move(match.cited_commands)};
    for (const signature::Hit& hit : match.hits) {
      claim.findings +=
          apply(signature, hit, failures[static_cast<std::size_t>(hit.failure - failures.data())]);
    }
    claims.push_back(std::move(claim));
    open_is_current = false;
  }
  if (auto rest = claim_for_the_rest(failures)) claims.push_back(std::move(*rest));
  return claims;
}

}  // namespace t10pi::causes

#include "causes/tape_signatures.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "pi/syndrome.h"
#include "pi/tape_crc.h"

namespace t10pi::causes {
namespace {

// A rule says what is the matter with the block's CRC, or nothing.
struct Verdict {
  std::string matter;
  std::optional<pi::BitPosition> suspect_bit;
};
using Rule = Verdict(const TapeFailure& block, const TapeCircumstances& around);

Verdict transit_damage(const TapeFailure& block, const TapeCircumstances& /*around*/) {
  return {block.damaged ? "fails along with the transport's own digest or CRC" : ""};
}

Verdict byte_swapped(const TapeFailure& block, const TapeCircumstances& around) {
  if (block.actual != __builtin_bswap32(block.expected)) return {};
  return {around.method == pi::TapeMethod::crc32c
              ? "is right but byte-reversed: CRC32C goes low byte first"
              : "is right but byte-reversed: the RS-CRC goes high byte first"};
}

Verdict other_tape_method(const TapeFailure& block, const TapeCircumstances& around) {
  // Zeros pass the Reed-Solomon CRC whatever was meant.
  if (!block.fits_other_method || block.actual == 0) return {};
  return {fmt::format("is a good {}, but the method in force is {}", name(pi::other_method(around.method)),
                      name(around.method))};
}

// What the other seed, 0 for FFFFFFFFh or the reverse, changes in the CRC of any `length` bytes.
std::uint32_t seed_effect(pi::TapeMethod method, std::uint32_t length) {
  static constexpr std::array<std::uint8_t, 4096> zeros{};
  std::uint32_t usual = 0;
  std::uint32_t reseeded = ~0U;
  while (length != 0) {
    const Bytes part = Bytes(zeros).first(std::min<std::size_t>(length, zeros.size()));
    usual = pi::tape_crc(method, usual, part);
    reseeded = pi::tape_crc(method, reseeded, part);
    length -= static_cast<std::uint32_t>(part.size());
  }
  return usual ^ reseeded;
}

Verdict crc_parameters(const TapeFailure& block, const TapeCircumstances& around) {
  const std::uint32_t difference = block.expected ^ block.actual;
  const std::uint32_t reseeded = seed_effect(around.method, block.length);
  std::string_view wrong;
  if (difference == ~0U) wrong = "final inversion";
  if (difference == reseeded) wrong = "seed";
  if (difference == ~reseeded) wrong = "seed and final inversion";
  if (wrong.empty()) return {};
  return {fmt::format("was computed with the wrong {}: {}", wrong,
                      around.method == pi::TapeMethod::crc32c
                          ? "CRC32C starts from FFFFFFFFh and is inverted"
                          : "the RS-CRC starts from 0 and is not inverted")};
}

Verdict bit_flip(const TapeFailure& block, const TapeCircumstances& around) {
  const auto bit = pi::locate_flipped_bit(around.method, block.expected ^ block.actual, block.length);
  if (!bit) return {};
  const bool repeats = around.method == pi::TapeMethod::rs_crc &&
                       bit->byte + pi::rs_crc_period < block.length + pi::tape_crc_size;
  return {
      fmt::format("is consistent with one flipped bit: bit {} of byte {}{}; random damage looks like this 1 "
                  "time in {:.0f}",
                  bit->bit, bit->byte, repeats ? ", or of a byte a multiple of 255 further on" : "",
                  1 / pi::flip_coincidence(around.method, block.length)),
      bit};
}

Verdict missing_crc(const TapeFailure& block, const TapeCircumstances& around) {
  // Applications write whole sectors' worth, so a block that is one with its last four bytes has no CRC.
  const bool round_length = (block.length + pi::tape_crc_size) % 512 == 0;
  if (!around.is_write || !around.rejected || !(around.none_verified || round_length)) return {};
  return {fmt::format(
      "looks like the end of the data: protection is on{}, but the application seems to add no CRC",
      around.turned_on_in != 0 ? fmt::format(" since frame {}", around.turned_on_in) : "")};
}

Verdict unknown(const TapeFailure& /*block*/, const TapeCircumstances& /*around*/) {
  return {"is wrong, and no known signature explains it"};
}

constexpr auto tape_rules = std::to_array<std::pair<Cause, Rule*>>({
    {Cause::transit_damage, transit_damage},
    {Cause::byte_swapped, byte_swapped},
    {Cause::other_tape_method, other_tape_method},
    {Cause::crc_parameters, crc_parameters},
    {Cause::bit_flip, bit_flip},
    {Cause::missing_crc, missing_crc},
    {Cause::unknown, unknown},
});

}  // namespace

std::vector<Claim> diagnose(std::span<TapeFailure> failures, const TapeCircumstances& circumstances) {
  std::vector<Claim> claims;
  for (TapeFailure& block : failures) {
    for (const auto& [cause, rule] : tape_rules) {
      const Verdict verdict = rule(block, circumstances);
      if (verdict.matter.empty()) continue;
      block.cause = cause;
      block.suspect_bit = verdict.suspect_bit;
      if (const auto claim = std::ranges::find(claims, cause, &Claim::cause); claim != claims.end()) {
        ++claim->findings;
      } else {
        claims.push_back({cause, 1, fmt::format("The CRC of block {} {}.", block.ordinal, verdict.matter)});
      }
      break;
    }
  }
  for (Claim& claim : claims) {
    if (claim.findings > 1) claim.evidence += fmt::format(" {} blocks fail in this way.", claim.findings);
  }
  return claims;
}

}  // namespace t10pi::causes

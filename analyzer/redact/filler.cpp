#include "redact/filler.h"

#include <algorithm>
#include <bit>
#include <map>
#include <random>

#include "pi/guard.h"
#include "pi/tape_crc.h"

namespace t10pi::redact {
namespace {

constexpr std::size_t patch_size = 16;
constexpr std::uint32_t sum_modulus = 0xFFFF;
using Patch = std::array<std::uint8_t, patch_size>;

std::size_t size_of(Crc crc) {
  if (crc == Crc::t10) return 2;
  return crc == Crc::crc32c || crc == Crc::reed_solomon ? 4 : 8;
}

void apply_patch(std::span<std::uint8_t> bytes, Bytes patch) {
  for (std::size_t at = 0; at < patch.size(); ++at) bytes[at] ^= patch[at];
}

// A CRC is linear: flipping bits among the last few changes it in the same way, whatever comes before.
class CrcSteering {
 public:
  explicit CrcSteering(Crc crc) : crc_(crc) {
    for (std::size_t bit_number = 0; bit_number < 8 * patch_size; ++bit_number) {
      Row row;
      row.patch[patch_size - 1 - bit_number / 8] = static_cast<std::uint8_t>(1U << (bit_number % 8));
      row.effect = effect_of(row.patch);
      reduce(row);
      if (row.effect != 0) rows_[top_bit(row.effect)] = row;
    }
    std::mt19937 random;  // NOLINT(bugprone-random-generator-seed): any will do, and these are no secret.
    while (silent_.size() < 2048) {
      Patch patch;
      for (std::uint8_t& byte : patch) byte = static_cast<std::uint8_t>(random());
      apply_patch(patch, patch_for(effect_of(patch)));
      silent_.emplace(ip_sum(patch), patch);
    }
  }

  static const CrcSteering& of(Crc crc) {
    switch (crc) {
      case Crc::crc32c: return made<Crc::crc32c>();
      case Crc::crc64: return made<Crc::crc64>();
      case Crc::reed_solomon: return made<Crc::reed_solomon>();
      case Crc::both_tape_methods: return made<Crc::both_tape_methods>();
      default: return made<Crc::t10>();
    }
  }

  // To flip at the end of some bytes. It reaches no further back than it must.
  [[nodiscard]] Patch patch_for(std::uint64_t effect) const {
    Row row{effect};
    reduce(row);
    return row.patch;
  }

  // Two patches that change no CRC wherever they lie, and whose words have this sum.
  [[nodiscard]] std::array<Patch, 2> silent_pair(std::uint32_t sum) const {
    for (const auto& [own_sum, patch] : silent_) {
      const auto other = silent_.find((sum + sum_modulus - own_sum) % sum_modulus);
      if (other != silent_.end()) return {patch, other->second};
    }
    return {};
  }

 private:
  struct Row {
    std::uint64_t effect = 0;
    Patch patch{};
  };

  template <Crc Kind>
  static const CrcSteering& made() {
    static const CrcSteering steering(Kind);
    return steering;
  }

  static std::size_t top_bit(std::uint64_t value) {
    return static_cast<std::size_t>(63 - std::countl_zero(value));
  }

  [[nodiscard]] std::uint64_t effect_of(const Patch& patch) const {
    return crc_value(crc_, patch) ^ crc_value(crc_, Patch{});
  }

  void reduce(Row& row) const {
    while (row.effect != 0 && rows_[top_bit(row.effect)].effect != 0) {
      const Row& known = rows_[top_bit(row.effect)];
      row.effect ^= known.effect;
      apply_patch(row.patch, known.patch);
    }
  }

  Crc crc_;
  std::array<Row, 64> rows_{};  // By the top bit of their effect.
  std::map<std::uint32_t, Patch> silent_;
};

bool has_one_bit_set(Bytes data) {
  const auto first = std::ranges::find_if(data, [](std::uint8_t byte) { return byte != 0; });
  return first != data.end() && std::has_single_bit(*first) && all_zero({first + 1, data.end()});
}

void repeat_pattern(std::uint64_t token, std::span<std::uint8_t> out) {
  Patch pattern{0, 0, 0, 0, 0, 0, 0, 0, 'r', 'e', 'd', 'a', 'c', 't', 'e', 'd'};
  std::memcpy(pattern.data(), &token, sizeof token);
  for (std::size_t at = 0; at < out.size(); at += patch_size)
    std::memcpy(&out[at], pattern.data(), std::min(patch_size, out.size() - at));
}

}  // namespace

Crc crc_of_guard(unsigned guard_bits) {
  if (guard_bits == 16) return Crc::t10;
  return guard_bits == 32 ? Crc::crc32c : Crc::crc64;
}

std::uint64_t crc_value(Crc crc, Bytes data) {
  switch (crc) {
    case Crc::none: return 0;
    case Crc::t10: return pi::t10_crc(data);
    case Crc::crc32c: return pi::tape_crc(pi::TapeMethod::crc32c, 0, data);
    case Crc::crc64: return pi::guard({.metadata_length = 16, .guard_bits = 64}, data);
    case Crc::reed_solomon: return pi::tape_crc(pi::TapeMethod::rs_crc, 0, data);
    case Crc::both_tape_methods: break;
  }
  return crc_value(Crc::crc32c, data) << 32U | crc_value(Crc::reed_solomon, data);
}

std::uint32_t ip_sum(Bytes data) { return (sum_modulus - pi::ip_checksum(data)) % sum_modulus; }

void fill(const Secret& secret, Bytes data, std::span<std::uint8_t> out, Crc crc,
          std::optional<std::uint32_t> wanted_sum) {
  const bool keeps_crc = crc != Crc::none && data.size() >= 2 * size_of(crc);
  if (all_zero(data) || (keeps_crc && has_one_bit_set(data))) {
    std::ranges::copy(data, out.begin());
    return;
  }
  repeat_pattern(secret.token(data), out);
  if (!keeps_crc) return;

  // The sum is set in two places that are zero until then, so that to flip bits there is to add.
  const bool keeps_sum = wanted_sum && data.size() >= 4 * patch_size;
  if (keeps_sum) std::ranges::fill(out.subspan(patch_size, 2 * patch_size), 0);
  const CrcSteering& steering = CrcSteering::of(crc);
  const Patch patch = steering.patch_for(crc_value(crc, out) ^ crc_value(crc, data));
  const std::size_t reach = std::min(patch_size, out.size());
  apply_patch(out.last(reach), Bytes(patch).last(reach));
  if (!keeps_sum) return;
  const auto pair = steering.silent_pair((*wanted_sum + sum_modulus - ip_sum(out)) % sum_modulus);
  apply_patch(out.subspan(patch_size), pair[0]);
  apply_patch(out.subspan(2 * patch_size), pair[1]);
}

}  // namespace t10pi::redact

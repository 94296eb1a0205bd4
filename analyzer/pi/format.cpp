#include "pi/format.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <bit>

#include "base/limits.h"

namespace t10pi::pi {
namespace {

constexpr std::uint32_t shortest_inferred_interval = 32;

// Calls `visit` with a pointer to each member.
template <typename Visit>
void for_each_field(Visit visit) {
  [&](auto... fields) { (visit(fields), ...); }(
      &Format::type, &Format::block_length, &Format::intervals_per_block, &Format::metadata_length,
      &Format::guard_bits, &Format::pi_first, &Format::storage_tag_bits);
}

}  // namespace

Format Format::of(const Layout& layout) {
  const TupleFormat& shape = layout.tuple;
  return {std::nullopt,
          layout.block_length,
          layout.intervals_per_block,
          shape.metadata_length,
          shape.guard_bits,
          shape.metadata_length > shape.size() ? std::optional(shape.pi_first) : std::nullopt};
}

Format Format::or_else(const Format& other) const {
  Format both = *this;
  for_each_field([&](auto field) {
    if (!(both.*field)) both.*field = other.*field;
  });
  return both;
}

bool Format::contradicts(const Format& other) const {
  bool differ = false;
  for_each_field([&](auto field) { differ |= this->*field && other.*field && this->*field != other.*field; });
  return differ;
}

std::string Format::text() const {
  std::string result = "type unknown";
  if (type) result = type == ProtectionType::none ? "no PI" : fmt::format("type {}", static_cast<int>(*type));
  if (block_length) result += fmt::format(", {}-byte blocks", *block_length);
  if (intervals_per_block > 1U)
    result += fmt::format("{} {} intervals", block_length ? " of" : ",", *intervals_per_block);
  if (metadata_length.value_or(0) != 0) result += fmt::format(" with {} of metadata", *metadata_length);
  if (guard_bits > 16) result += fmt::format(", {}-bit guard", *guard_bits);
  if (pi_first == true && metadata_length > tuple().size()) result += ", PI first";
  if (storage_tag_bits > 0) result += fmt::format(", {}-bit storage tag", *storage_tag_bits);
  return result;
}

std::string interval_problem(const Format& format) {
  if (format.intervals_per_block.value_or(1) == 1) {
    if (format.type <= ProtectionType::none || format.block_length.value_or(0) % 2 == 0) return {};
    return fmt::format("blocks of {} bytes cannot have PI; the length must be even", *format.block_length);
  }
  if (format.type && *format.type <= ProtectionType::type1) {
    return fmt::format(
        "type {} cannot have {} intervals per block; the exponent must be 0, or the type 2 or 3",
        static_cast<int>(*format.type), *format.intervals_per_block);
  }
  if (const auto layout = format.layout(); layout && !layout->legal()) {
    return fmt::format("{} bytes do not make {} intervals; each must be a whole, even number of bytes",
                       layout->block_length, layout->intervals_per_block);
  }
  return {};
}

std::vector<Layout> layouts_for(std::uint64_t wire_block, const Format& known) {
  std::vector<Layout> layouts;
  const std::uint64_t tuple_size = TupleFormat().size();
  const std::uint32_t most =
      known.type == ProtectionType::type1 && !known.intervals_per_block ? 1 : 1U << 15U;
  for (std::uint32_t count = 1; count <= most && count * tuple_size < wire_block; count *= 2) {
    const Layout layout{static_cast<std::uint32_t>(wire_block - count * tuple_size), count};
    const bool sensible = known.block_length || layout.interval_length() >= shortest_inferred_interval;
    if (layout.legal() && !known.contradicts(Format::of(layout)) && sensible &&
        layout.interval_length() <= limits::interval_bytes) {
      layouts.push_back(layout);
    }
  }
  return layouts;
}

std::vector<Layout> extended_layouts_for(std::uint64_t wire_block, const Format& known) {
  const std::uint64_t block_length = known.block_length.value_or(
      std::bit_floor(std::min<std::uint64_t>(wire_block, limits::interval_bytes)));
  if (wire_block <= block_length || wire_block - block_length > 0xFFFF ||
      block_length > limits::interval_bytes)
    return {};
  std::vector<Layout> layouts;
  for (const std::uint8_t bits : std::array<std::uint8_t, 3>{16, 32, 64}) {
    for (const bool first : {false, true}) {
      const Format candidate{std::nullopt, block_length,          1, wire_block - block_length, bits,
                             first,        known.storage_tag_bits};
      const Layout layout = *candidate.layout();
      const bool is_same_as_last =
          first && !known.pi_first && layout.tuple.metadata_length == layout.tuple.size();
      if (layout.legal() && !is_same_as_last && !known.contradicts(candidate)) layouts.push_back(layout);
    }
  }
  return layouts;
}

bool is_common(const Layout& layout) {
  return std::has_single_bit(layout.block_length) && layout.interval_length() >= 256;
}

}  // namespace t10pi::pi

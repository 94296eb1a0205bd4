#include "hostlog/event.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

namespace t10pi::hostlog {
namespace {

struct KindWords {
  std::string_view name;
  std::string_view title;
};

// In the order of the enum.
constexpr auto kind_words = std::to_array<KindWords>({
    {"guard", "guard"},
    {"ref_tag", "reference tag"},
    {"app_tag", "application tag"},
    {"storage_tag", "storage tag"},
    {"block_crc", "block CRC"},
    {"data_digest", "data digest"},
    {"header_digest", "header digest"},
});

std::optional<std::uint64_t> bad_block_of(const Event& event) {
  if (event.command.sense && event.command.sense->information && !event.is_tape() && !event.position)
    return event.command.sense->information;
  if (!event.position || event.position->counting == Counting::first_block) return std::nullopt;
  const std::uint64_t value = event.position->value;
  // Below 8 it is an index alone, for blocks of any length.
  if (event.position->counting == Counting::bad_block || value < 8) return value;
  const std::optional<std::uint64_t> sectors = event.sectors_per_block();
  if (!sectors) return std::nullopt;
  const std::uint64_t start = event.command.lba.value_or(value / *sectors);
  return start + (value - start * *sectors);
}

std::optional<std::uint64_t> first_block_of(const Event& event) {
  if (event.command.lba) return event.command.lba;
  if (event.position && event.position->counting == Counting::first_block) return event.position->value;
  if (event.sector && event.block_length) return *event.sector / *event.sectors_per_block();
  return std::nullopt;
}

}  // namespace

bool Event::is_tape() const {
  const std::string_view driver = std::string_view(device).substr(0, device.find_first_of("0123456789"));
  return kind == Kind::block_crc || driver == "st" || driver == "nst" || driver == "sa";
}

std::optional<std::uint64_t> Event::sectors_per_block() const {
  if (!block_length) return std::nullopt;
  return std::max<std::uint64_t>(1, *block_length / sector_length);
}

pi::TupleFormat Event::tuple_format() const {
  if (guard_bits == 16) return {};
  // With a 32-bit guard, the storage tag takes at least 16 bits.
  return {.metadata_length = 16,
          .guard_bits = static_cast<std::uint8_t>(guard_bits),
          .storage_tag_bits = static_cast<std::uint8_t>(guard_bits == 32 ? 16 : 0)};
}

std::string Event::hex(std::uint64_t value) const {
  const unsigned digits = kind == Kind::guard ? guard_bits / 4 : kind == Kind::app_tag ? 4 : 8;
  return fmt::format("0x{:0{}x}", value, digits);
}

void Event::locate() {
  lba = bad_block_of(*this);
  names_bad_block = lba.has_value();
  if (!lba) lba = first_block_of(*this);
  // The block layer does not print the tag that it wanted: the LBA, as far as the field holds it.
  if (checker == Checker::block_layer && kind == Kind::ref_tag) {
    expected = lba ? std::optional(tuple_format().ref_tag({*lba})) : std::nullopt;
  }
}

std::string_view name(Kind kind) { return kind_words.at(static_cast<std::size_t>(kind)).name; }
std::string_view title(Kind kind) { return kind_words.at(static_cast<std::size_t>(kind)).title; }

std::string_view name(Checker checker) {
  constexpr auto names = std::to_array<std::string_view>(
      {"unknown", "block_layer", "adapter", "device", "software", "receiver"});
  return names.at(static_cast<std::size_t>(checker));
}

}  // namespace t10pi::hostlog

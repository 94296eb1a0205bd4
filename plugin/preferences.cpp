#include "preferences.h"

#include <array>
#include <charconv>
#include <exception>
#include <string_view>

#include "wireshark.h"

namespace t10pi::plugin {
namespace {

constexpr int automatic = -1;
constexpr enum_val_t from_capture{"auto", "As the capture shows", automatic};

constexpr std::array<enum_val_t, 5> types{
    {from_capture, {"1", "Type 1", 1}, {"2", "Type 2", 2}, {"3", "Type 3", 3}, {}}};
constexpr std::array<enum_val_t, 4> tape_methods{
    {from_capture,
     {"rs-crc", "Reed-Solomon CRC", static_cast<int>(pi::TapeMethod::rs_crc)},
     {"crc32c", "CRC32C", static_cast<int>(pi::TapeMethod::crc32c)},
     {}}};
constexpr std::array<enum_val_t, 4> tag_owners{
    {from_capture, {"0", "The device", 0}, {"1", "The host", 1}, {}}};

constexpr std::array<enum_val_t, 5> guard_widths{{from_capture,
                                                  {"16", "16 bits (T10 CRC)", 16},
                                                  {"32", "32 bits (CRC32C)", 32},
                                                  {"64", "64 bits (CRC-64)", 64},
                                                  {}}};
constexpr std::array<enum_val_t, 4> pi_places{{from_capture, {"0", "Last", 0}, {"1", "First", 1}, {}}};

// Wireshark writes to these.
struct Preferences {
  int type = automatic;
  unsigned block_length = 0;
  unsigned intervals_per_block = 0;
  unsigned metadata_length = 0;
  int guard_bits = automatic;
  int pi_first = automatic;
  int tape_method = automatic;
  int ato = automatic;
  const char* lun = "";
  unsigned ledger_mebibytes = limits::default_ledger_bytes / limits::mebibyte;
  BoolPreference compare_data = false;
};

Preferences preferences;

units::FormatOverride format() {
  units::FormatOverride format;
  if (preferences.type != automatic) format.type = static_cast<pi::ProtectionType>(preferences.type);
  if (preferences.block_length != 0) format.block_length = preferences.block_length;
  if (preferences.intervals_per_block != 0) format.intervals_per_block = preferences.intervals_per_block;
  if (preferences.tape_method != automatic)
    format.tape_method = static_cast<pi::TapeMethod>(preferences.tape_method);
  if (preferences.metadata_length != 0)
    format.metadata_length = static_cast<std::uint16_t>(preferences.metadata_length);
  if (preferences.guard_bits != automatic)
    format.guard_bits = static_cast<std::uint8_t>(preferences.guard_bits);
  if (preferences.pi_first != automatic) format.pi_first = preferences.pi_first != 0;
  if (preferences.ato != automatic) format.ato = preferences.ato != 0;
  return format;
}

bool for_all_units() { return std::string_view(preferences.lun).empty(); }

// Decimal, or hex after 0x, as the reports write a LUN.
std::optional<std::uint64_t> lun() {
  std::string_view text = preferences.lun;
  const bool hex = text.starts_with("0x");
  if (hex) text.remove_prefix(2);
  std::uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.begin(), text.end(), number, hex ? 16 : 10);
  return error == std::errc() && end == text.end() ? std::optional(number) : std::nullopt;
}

std::optional<std::string> problem() {
  if (!for_all_units() && !lun()) return "the LUN must be a number, or empty for all units";
  if (preferences.metadata_length > UINT16_MAX) return "the metadata length must be below 65536";
  return format().problem();
}

void on_change() try {
  if (const auto text = problem())
    report_failure("The t10pi format preferences are ignored: %s.", text->c_str());
} catch (const std::exception& error) {
  report_failure("t10pi: %s", error.what());
}

}  // namespace

void register_preferences(int protocol) {
  module_t* module = prefs_register_protocol(protocol, on_change);
  prefs_register_enum_preference(module, "type", "Protection type",
                                 "The protection type, for a capture that does not show it",
                                 &preferences.type, types.data(), false);
  prefs_register_uint_preference(module, "block_length", "Block length",
                                 "Bytes in a logical block, without PI; 0 takes it from the capture", 10,
                                 &preferences.block_length);
  prefs_register_uint_preference(module, "intervals_per_block", "Intervals per block",
                                 "PI tuples in a logical block; 0 takes it from the capture", 10,
                                 &preferences.intervals_per_block);
  prefs_register_uint_preference(
      module, "metadata_length", "Metadata length (NVMe)",
      "Bytes of metadata after each block, with the PI; 0 takes it from the capture", 10,
      &preferences.metadata_length);
  prefs_register_enum_preference(module, "guard_bits", "Guard (NVMe)",
                                 "The width of the guard, for a capture that does not show it",
                                 &preferences.guard_bits, guard_widths.data(), false);
  prefs_register_enum_preference(module, "pi_first", "Place of the PI in the metadata (NVMe)",
                                 "Matters where the metadata is larger than the PI", &preferences.pi_first,
                                 pi_places.data(), false);
  prefs_register_enum_preference(module, "ato", "Application tag owner (ATO)",
                                 "Application tags are checked only where the host owns them",
                                 &preferences.ato, tag_owners.data(), false);
  prefs_register_enum_preference(module, "tape_method", "Tape protection method",
                                 "The CRC at the end of each tape block, for a capture that does not show it",
                                 &preferences.tape_method, tape_methods.data(), false);
  prefs_register_string_preference(
      module, "lun", "Only for LUN or namespace",
      "Applies the format above to this LUN or NSID alone; empty applies it to all", &preferences.lun);
  prefs_register_uint_preference(module, "ledger_memory", "Memory for earlier writes (MiB)",
                                 "Reads are compared with the writes that fit in this; 0 turns that off", 10,
                                 &preferences.ledger_mebibytes);
  prefs_register_bool_preference(
      module, "compare_data", "Compare data that has no PI",
      "Also compares reads with earlier writes where there is no protection information",
      &preferences.compare_data);
}

engine::Options preferred_options() {
  engine::Options options;
  options.ledger_bytes = preferences.ledger_mebibytes * limits::mebibyte;
  options.compare_data = static_cast<bool>(preferences.compare_data);
  if (!problem()) (for_all_units() ? options.all_units : options.by_lun[*lun()]) = format();
  return options;
}

}  // namespace t10pi::plugin

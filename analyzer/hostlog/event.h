#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "causes/cause.h"
#include "pi/tuple.h"
#include "scsi/sense.h"
#include "transport/protocol.h"

namespace t10pi::hostlog {

inline constexpr std::uint32_t sector_length = 512;  // Linux counts in these, whatever the block length.

// The table of messages gives these by number.
enum class Kind : std::uint8_t {
  guard = 0,
  ref_tag = 1,
  app_tag = 2,
  storage_tag = 3,
  block_crc = 4,
  data_digest = 5,
  header_digest = 6,
};

// Who made the check that failed.
enum class Checker : std::uint8_t { unknown, block_layer, adapter, device, software, receiver };

// What a number in a message counts.
enum class Counting : std::uint8_t {
  bad_block,
  first_block,  // Of the command.
  // The command's start in sectors, plus the bad block's index in it. This is the LBA only for 512-byte
  // blocks.
  sector_plus_index,
};

struct Position {
  std::uint64_t value = 0;
  Counting counting = Counting::bad_block;
};

struct LoggedCommand {
  std::string name;               // "READ (10)"; empty if the log does not give it.
  std::vector<std::uint8_t> cdb;  // Empty unless it is whole, and as it was sent.
  std::optional<transport::Direction> direction;
  std::optional<std::uint64_t> lba;
  std::optional<std::uint64_t> blocks;
  std::optional<std::uint8_t> protect;
  std::optional<scsi::Sense> sense;
  std::optional<std::uint16_t> nvme_status;  // The type above the code: 0x282.
};

// One failed command or check, however many lines tell of it. What the log does not tell is empty.
struct Event {
  std::uint64_t line = 0;  // The first.
  std::string device;      // Safe to print, and as a word of a command.
  std::optional<std::uint64_t> lun;
  std::optional<std::uint32_t> block_length;
  std::optional<std::uint8_t> protection_type;

  LoggedCommand command;
  Checker checker = Checker::unknown;
  std::string_view source;              // The software whose line names the checker: "LIO".
  std::optional<Position> position;     // As the checker's line gives it.
  std::optional<std::uint64_t> sector;  // As the block layer's line does.
  std::optional<std::uint64_t> lba;     // The bad block if that is known, else the command's first.
  bool names_bad_block = false;

  std::optional<Kind> kind;
  std::optional<std::uint64_t> expected;
  std::optional<std::uint64_t> actual;
  unsigned guard_bits = 16;
  bool guard_passed = false;          // The checker looks at the guard first, and complained of a tag.
  std::optional<bool> tuple_is_zero;  // Where the line shows all of it.

  std::optional<causes::Cause> cause;
  std::string evidence;  // For the cause, as sentences.

  [[nodiscard]] bool is_nvme() const { return command.nvme_status || device.starts_with("nvme"); }
  [[nodiscard]] bool is_tape() const;
  [[nodiscard]] bool is_digest() const { return kind == Kind::data_digest || kind == Kind::header_digest; }
  [[nodiscard]] bool is_write() const { return command.direction == transport::Direction::write; }
  [[nodiscard]] std::optional<std::uint64_t> sectors_per_block() const;
  [[nodiscard]] pi::TupleFormat tuple_format() const;
  [[nodiscard]] std::string hex(std::uint64_t value) const;  // As wide as its field: "0x00a7".

  // Works out `lba`, and what follows from it, from the positions and the block length.
  void locate();
};

std::string_view name(Kind kind);   // "ref_tag"
std::string_view title(Kind kind);  // "reference tag"
std::string_view name(Checker checker);

}  // namespace t10pi::hostlog

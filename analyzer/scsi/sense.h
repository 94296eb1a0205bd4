#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "base/bytes.h"
#include "block/reply.h"

namespace t10pi::scsi {

inline constexpr std::uint8_t status_good = 0x00;
inline constexpr std::uint8_t status_check_condition = 0x02;
inline constexpr std::uint8_t status_reservation_conflict = 0x18;

namespace sense_key {
inline constexpr std::uint8_t no_sense = 0x0;
inline constexpr std::uint8_t recovered_error = 0x1;
inline constexpr std::uint8_t not_ready = 0x2;
inline constexpr std::uint8_t illegal_request = 0x5;
inline constexpr std::uint8_t unit_attention = 0x6;
inline constexpr std::uint8_t data_protect = 0x7;
inline constexpr std::uint8_t blank_check = 0x8;
inline constexpr std::uint8_t miscompare = 0xE;
}  // namespace sense_key

struct Sense {
  std::uint8_t key = 0;
  std::uint8_t asc = 0;
  std::uint8_t ascq = 0;
  bool deferred = false;  // About an earlier command, not the one it arrived with.
  bool filemark = false;
  bool wrong_length = false;  // ILI.
  std::optional<std::uint64_t> information;

  // ASC 10h, except 10h/00h, which is a medium error of another kind.
  [[nodiscard]] bool is_protection_error() const { return asc == 0x10 && ascq != 0; }

  bool operator==(const Sense&) const = default;
};

// Fixed or descriptor format; nothing if the bytes are neither.
std::optional<Sense> parse_sense(Bytes data);

// What a status and its sense say of the command.
block::Reply reply_of(std::uint8_t status, const std::optional<Sense>& sense);

// What sense data, whether or not it is about a command, calls into question.
struct Doubts {
  bool contents = false;
  bool format = false;
  bool modes = false;
  bool checks = false;
  bool other_initiator = false;  // It has been at work on the unit.
  bool may_be_known = false;     // It tells of a change that the capture may have shown on another path.
};
Doubts doubts_of(const Sense& sense);

std::string status_name(std::uint8_t status);  // "CHECK CONDITION"
std::string describe(const Sense& sense);      // "0B/10/01 logical block guard check failed"

}  // namespace t10pi::scsi

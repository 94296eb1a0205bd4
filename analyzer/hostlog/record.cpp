#include "hostlog/record.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>

#include "scsi/block_command.h"

namespace t10pi::hostlog {
namespace {

using transport::Direction;

constexpr std::uint8_t invalid_opcode = 0x20;
constexpr std::uint8_t invalid_field = 0x24;

std::uint8_t byte_in(const Captures& values, Slot slot) {
  return static_cast<std::uint8_t>(values[slot].value_or(0));
}

std::optional<Direction> direction_of(const block::Request& command) {
  if (command.out.blocks != 0) return Direction::write;
  return command.in.blocks != 0 ? std::optional(Direction::read) : std::nullopt;
}

void read_cdb(Event& event, const std::vector<std::uint8_t>& bytes, bool as_sent) {
  scsi::Cdb cdb{};
  const std::size_t logged = std::min(bytes.size(), cdb.size());
  std::copy_n(bytes.begin(), logged, cdb.begin());
  const std::size_t length = scsi::cdb_length(cdb, cdb.size());
  LoggedCommand& command = event.command;
  command.name =
      scsi::find_opcode(cdb, event.is_tape() ? scsi::CommandSet::tape : scsi::CommandSet::disk).name;
  if (logged < length) return;
  if (as_sent) command.cdb.assign(cdb.begin(), cdb.begin() + static_cast<std::ptrdiff_t>(length));
  const auto request = scsi::decode_block_command(cdb, length);
  if (!request || event.is_tape()) return;
  command.name = request->name;
  command.direction = direction_of(*request);
  command.lba = request->lba.value;
  command.blocks = request->blocks;
  if (as_sent) command.protect = request->protect;
}

// An adapter's line gives the operation code alone.
void read_opcode(LoggedCommand& command, std::uint8_t opcode) {
  scsi::Cdb cdb{opcode};
  if (const auto request = scsi::decode_block_command(cdb, scsi::cdb_length(cdb, cdb.size()))) {
    command.name = request->name;
    command.direction = request->operation == block::Operation::read ? Direction::read : Direction::write;
  }
}

// Some lines give both tuples whole, and leave it to the reader to find the field that differs.
void pick_field(Event& event, const Captures& values) {
  struct Pair {
    Kind kind;
    Slot expected;
    Slot actual;
  };
  constexpr auto pairs = std::to_array<Pair>({{Kind::guard, Slot::expected, Slot::actual},
                                              {Kind::ref_tag, Slot::expected_ref, Slot::actual_ref},
                                              {Kind::app_tag, Slot::expected_app, Slot::actual_app}});
  const auto* const wrong = std::ranges::find_if(pairs, [&](const Pair& pair) {
    return event.kind ? pair.kind == event.kind : values[pair.expected] != values[pair.actual];
  });
  event.expected = event.actual = std::nullopt;
  if (wrong == pairs.end()) return;
  event.kind = wrong->kind;
  event.expected = values[wrong->expected];
  event.actual = values[wrong->actual];
  event.guard_passed = values[Slot::expected] == values[Slot::actual];
  event.tuple_is_zero =
      std::ranges::all_of(pairs, [&](const Pair& pair) { return values[pair.actual] == 0U; });
}

void swap_bytes(Event& event) {
  const bool wide = event.kind == Kind::ref_tag;
  const auto swapped = [&](std::uint64_t value) -> std::uint64_t {
    return __builtin_bswap32(static_cast<std::uint32_t>(value)) >> (wide ? 0U : 16U);
  };
  const bool big_endian_host = wide && event.position && event.position->value != 0 &&
                               event.expected == (event.position->value & 0xFFFFFFFFU);
  if (big_endian_host) return;
  event.expected = swapped(*event.expected);
  event.actual = swapped(*event.actual);
}

void read_complaint(Event& event, const Message& message) {
  const Captures& values = message.values;
  const MessageForm& form = *message.form;
  event.checker = form.checker;
  event.source = form.source;
  // The RDMA drivers number the first three kinds as we do.
  const Kind last_kind = form.checker == Checker::adapter ? Kind::app_tag : Kind::header_digest;
  if (values[Slot::kind] && *values[Slot::kind] <= static_cast<std::uint64_t>(last_kind))
    event.kind = static_cast<Kind>(*values[Slot::kind]);
  if (values[Slot::position]) event.position = {*values[Slot::position], form.counting};
  if (values[Slot::opcode]) read_opcode(event.command, byte_in(values, Slot::opcode));
  event.command.blocks = values[Slot::blocks];
  event.expected = values[Slot::expected];
  event.actual = values[Slot::actual];
  event.guard_passed = form.quirk == Quirk::guard_first;
  if (values[Slot::expected_ref]) pick_field(event, values);
  if (form.quirk == Quirk::bytes_swapped) swap_bytes(event);

  const std::uint64_t set_bits = event.expected.value_or(0) | event.actual.value_or(0);
  const bool wide_guard = event.kind == Kind::guard && values.expected_digits == 16;
  if (event.kind == Kind::guard && set_bits > 0xFFFF) event.guard_bits = 32;
  if (wide_guard || set_bits > 0xFFFFFFFF) event.guard_bits = 64;
}

std::optional<Kind> kind_in_status(std::uint16_t status) {
  switch (status) {
    case 0x282: return Kind::guard;
    case 0x283: return Kind::app_tag;
    case 0x284: return Kind::ref_tag;
    case 0x288: return Kind::storage_tag;
    default: return std::nullopt;
  }
}

void read_nvme_status(Event& event, const Captures& values) {
  LoggedCommand& command = event.command;
  const std::uint8_t opcode = byte_in(values, Slot::opcode);
  command.name = opcode == 1 ? "Write" : opcode == 2 ? "Read" : fmt::format("NVMe command {:02X}h", opcode);
  // The low bits of the operation code give the direction of its data.
  if (bits(opcode, 1, 0) != 0) command.direction = bit(opcode, 0) ? Direction::write : Direction::read;
  command.lba = values[Slot::position_high].value_or(0) << 32U | *values[Slot::position];
  command.blocks = values[Slot::blocks].value_or((values[Slot::value].value_or(0) & 0xFFFFU) + 1);
  command.nvme_status =
      static_cast<std::uint16_t>(byte_in(values, Slot::status_type) << 8U | byte_in(values, Slot::status));
  event.kind = kind_in_status(*command.nvme_status);
  event.checker = Checker::device;
}

void read_sense(Event& event, const Message& message) {
  const Captures& values = message.values;
  if (!event.command.sense) event.command.sense.emplace();
  scsi::Sense& sense = *event.command.sense;
  if (values[Slot::key]) sense.key = bits(byte_in(values, Slot::key), 3, 0);
  if (values[Slot::position]) sense.information = values[Slot::position];
  if (message.part() == Part::sense_code) {
    sense.asc = byte_in(values, Slot::asc);
    sense.ascq = byte_in(values, Slot::ascq);
  }
  constexpr std::array kinds{Kind::guard, Kind::app_tag, Kind::ref_tag};
  if (sense.is_protection_error() && sense.ascq <= kinds.size())
    event.kind = event.is_tape() ? Kind::block_crc : kinds.at(sense.ascq - 1U);
  // Linux's drivers make up ILLEGAL REQUEST for what the adapter finds.
  const bool made_up =
      sense.key == scsi::sense_key::illegal_request && message.values[Slot::host] && !event.is_tape();
  if (values[Slot::key]) event.checker = made_up ? Checker::adapter : Checker::device;
}

}  // namespace

Record::Record(const Message& first)
    : event{.line = first.line},
      first_part(first.part()),
      last_part(first.part()),
      address(first.address()),
      tag(first.values[Slot::tag]) {
  add(first);
}

void Record::add(const Message& message) {
  const Captures& values = message.values;
  event.line = std::min(event.line, message.line);
  last_line = message.line;
  last_part = message.part();
  if (event.device.empty()) event.device = values.device;
  if (!event.lun) event.lun = values[Slot::lun];

  switch (message.part()) {
    case Part::check: is_pi_error = true; [[fallthrough]];
    case Part::hint: return read_complaint(event, message);
    case Part::blame: is_pi_error = true; [[fallthrough]];
    case Part::sense_key:
    case Part::sense_information: return read_sense(event, message);
    case Part::sense_code:
      read_sense(event, message);
      (event.command.sense->is_protection_error() ? is_pi_error : is_other_error) = true;
      return;
    case Part::cdb_rest:
      if (logged_cdb.size() < 16) return;
      logged_cdb.resize(16);
      [[fallthrough]];
    case Part::cam_cdb:
    case Part::cdb:
      logged_cdb.insert(logged_cdb.end(), values.bytes.begin(), values.bytes.end());
      return read_cdb(event, logged_cdb, message.part() != Part::cam_cdb);
    case Part::nvme_status:
      read_nvme_status(event, values);
      (event.kind ? is_pi_error : is_other_error) = true;
      return;
    case Part::block_error:
      event.sector = values[Slot::position];
      is_pi_error = is_pi_error || values[Slot::value].has_value();
      if (!event.command.direction && values[Slot::opcode] <= 1U && values[Slot::opcode])
        event.command.direction = values[Slot::opcode] == 0U ? Direction::read : Direction::write;
      return;
    default: return;
  }
}

void Record::absorb(const Record& command) {
  const Event& other = command.event;
  has_command = true;
  is_pi_error = true;
  event.line = std::min(event.line, other.line);
  if (!other.device.empty()) event.device = other.device;
  event.lun = other.lun;
  event.block_length = other.block_length;
  event.protection_type = other.protection_type;
  event.sector = other.sector;
  if (!event.kind) event.kind = other.kind;
  if (other.command.lba || event.command.name.empty()) {
    event.command = other.command;
  } else {
    event.command.sense = other.command.sense;
  }
}

bool Record::is_refusal() const {
  const LoggedCommand& command = event.command;
  if (!command.sense || command.sense->key != scsi::sense_key::illegal_request || !command.lba) return false;
  if (first_part == Part::cam_cdb)
    return command.sense->asc == invalid_opcode && command.name.find("SAME") == std::string::npos;
  return command.protect.value_or(0) != 0 &&
         (command.sense->asc == invalid_opcode || command.sense->asc == invalid_field);
}

std::uint64_t Record::distance(std::uint64_t line) const {
  return std::max(line, last_line) - std::min(line, last_line);
}

}  // namespace t10pi::hostlog

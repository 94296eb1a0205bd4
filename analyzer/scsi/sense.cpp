#include "scsi/sense.h"

#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <string_view>

namespace t10pi::scsi {
namespace {

constexpr std::size_t sense_header_size = 8;

void read_stream_flags(std::uint8_t flags, Sense& sense) {
  sense.filemark = bit(flags, 7);
  sense.wrong_length = bit(flags, 5);
}

Sense parse_fixed(Bytes data) {
  Sense sense{.key = bits(data[2], 3, 0)};
  read_stream_flags(data[2], sense);
  const bool is_overwritten = data.size() > 13 && data[7] < 6;
  if (bit(data[0], 7) && data.size() >= 7 && !is_overwritten) sense.information = be32(data, 3);
  if (data.size() > 12) sense.asc = data[12];
  if (data.size() > 13) sense.ascq = data[13];
  return sense;
}

Sense parse_descriptors(Bytes data) {
  Sense sense{
      .key = bits(data[1], 3, 0), .asc = data[2], .ascq = data.size() > 3 ? data[3] : std::uint8_t{0}};
  for (std::size_t at = sense_header_size; at + 2 <= data.size(); at += 2U + data[at + 1]) {
    const Bytes descriptor = data.subspan(at, std::min<std::size_t>(2U + data[at + 1], data.size() - at));
    const std::uint8_t type = descriptor[0];
    if (type == 0x00 && descriptor.size() >= 12 && bit(descriptor[2], 7))
      sense.information = be64(descriptor, 4);
    if (type == 0x0D && descriptor.size() >= 16 && bit(descriptor[2], 7))
      sense.information = be64(descriptor, 8);
    if (type == 0x04 && descriptor.size() >= 4) read_stream_flags(descriptor[3], sense);
  }
  return sense;
}

constexpr auto key_names = std::to_array<std::string_view>(
    {"no sense", "recovered error", "not ready", "medium error", "hardware error", "illegal request",
     "unit attention", "data protect", "blank check", "vendor specific", "copy aborted", "aborted command",
     "reserved", "volume overflow", "miscompare", "completed"});

constexpr auto code_names = std::to_array<std::pair<unsigned, std::string_view>>({
    {0x0001, "filemark detected"},
    {0x0005, "end of data detected"},
    {0x0404, "format in progress"},
    {0x1000, "ID CRC or ECC error"},
    {0x1001, "logical block guard check failed"},
    {0x1002, "logical block application tag check failed"},
    {0x1003, "logical block reference tag check failed"},
    {0x1004, "logical block protection error on recover buffered data"},
    {0x1005, "logical block protection method error"},
    {0x1100, "unrecovered read error"},
    {0x1D00, "miscompare during verify operation"},
    {0x1D01, "miscompare verify of unmapped LBA"},
    {0x2000, "invalid command operation code"},
    {0x2100, "logical block address out of range"},
    {0x2400, "invalid field in CDB"},
    {0x2500, "logical unit not supported"},
    {0x2600, "invalid field in parameter list"},
    {0x2800, "medium may have changed"},
    {0x2900, "power on or reset occurred"},
    {0x2A01, "mode parameters changed"},
    {0x2A09, "capacity data has changed"},
    {0x3100, "medium format corrupted"},
    {0x3101, "format command failed"},
    {0x3A00, "medium not present"},
});

block::Ending ending_of(std::uint8_t status, const Sense* own) {
  using namespace sense_key;
  constexpr std::uint8_t status_task_aborted = 0x40;
  if (status == status_good) return block::Ending::good;
  if (own != nullptr && own->key == recovered_error) return block::Ending::recovered;
  if (status == status_task_aborted) return block::Ending::failed;
  if (status != status_check_condition) return block::Ending::refused;
  if (own == nullptr || own->is_protection_error()) return block::Ending::failed;
  const bool refused = own->key == illegal_request || own->key == unit_attention || own->key == not_ready ||
                       own->key == data_protect;
  return refused ? block::Ending::refused : block::Ending::failed;
}

block::Complaint complaint_of(const Sense& sense) {
  using About = block::Complaint::About;
  constexpr std::array by_qualifier{About::other, About::guard, About::app_tag, About::ref_tag};
  return {sense.ascq < by_qualifier.size() ? by_qualifier.at(sense.ascq) : About::other, sense.deferred,
          sense.information ? std::optional(pi::Lba{*sense.information}) : std::nullopt, describe(sense)};
}

}  // namespace

std::optional<Sense> parse_sense(Bytes data) {
  if (data.size() < 3) return std::nullopt;
  const std::uint8_t format = bits(data[0], 6, 0);
  if (format < 0x70 || format > 0x73) return std::nullopt;
  // Some targets write eight bytes of INFORMATION into fixed sense, over its length.
  const bool has_lost_its_length = format <= 0x71 && data.size() > 13 && data[12] == 0x10 && data[13] != 0 &&
                                   bits(data[2], 3, 0) != sense_key::no_sense;
  if (data.size() >= sense_header_size && !has_lost_its_length)
    data = data.first(std::min(data.size(), sense_header_size + data[7]));
  Sense sense = format <= 0x71 ? parse_fixed(data) : parse_descriptors(data);
  sense.deferred = bit(format, 0);
  return sense;
}

block::Reply reply_of(std::uint8_t status, const std::optional<Sense>& sense) {
  const Sense* own = sense && !sense->deferred ? &*sense : nullptr;
  block::Reply reply{ending_of(status, own)};
  if (sense && sense->is_protection_error()) reply.complaint = complaint_of(*sense);
  reply.turned_away = reply.refused() && (own == nullptr || own->key == sense_key::unit_attention);
  if (own == nullptr) return reply;
  reply.is_unknown_command = own->key == sense_key::illegal_request && own->asc == 0x20 && own->ascq == 0;
  reply.miscompared = own->key == sense_key::miscompare;
  reply.vouches_for_data = own->is_protection_error() || own->key == sense_key::no_sense;
  return reply;
}

Doubts doubts_of(const Sense& sense) {
  constexpr std::uint8_t format_corrupted = 0x31;
  // Deferred sense means that an acknowledged write may have failed.
  Doubts doubts{.contents = sense.deferred, .format = sense.asc == format_corrupted};
  if (sense.key != sense_key::unit_attention) return doubts;
  const unsigned code = unsigned{sense.asc} << 8U | sense.ascq;
  const bool may_be_another_unit = code == 0x3F05 || code == 0x3F0E;
  doubts.contents |=
      code == 0x2900 || code == 0x2901;  // Losing power loses a write cache, which is no fault.
  doubts.format |= code == 0x2800 || code == 0x2A09 || may_be_another_unit;
  doubts.modes = sense.asc == 0x29 || code == 0x2A01;
  doubts.checks = code == 0x3F01 || code == 0x3F03 || may_be_another_unit;
  doubts.other_initiator = (code >= 0x2A03 && code <= 0x2A05) || code == 0x2F00;
  doubts.may_be_known = code == 0x2A01 || code == 0x2A09;
  return doubts;
}

std::string status_name(std::uint8_t status) {
  switch (status) {
    case status_good: return "GOOD";
    case status_check_condition: return "CHECK CONDITION";
    case 0x04: return "CONDITION MET";
    case 0x08: return "BUSY";
    case status_reservation_conflict: return "RESERVATION CONFLICT";
    case 0x28: return "TASK SET FULL";
    case 0x30: return "ACA ACTIVE";
    case 0x40: return "TASK ABORTED";
    default: return fmt::format("status {:02X}h", status);
  }
}

std::string describe(const Sense& sense) {
  const unsigned code = unsigned{sense.asc} << 8U | sense.ascq;
  const auto* known = std::ranges::find(code_names, code, &std::pair<unsigned, std::string_view>::first);
  std::string_view text = known != code_names.end() ? known->second : key_names.at(bits(sense.key, 3, 0));
  if (code == 0 && sense.wrong_length) text = "block of another length";
  return fmt::format("{:02X}/{:02X}/{:02X} {}{}", sense.key, sense.asc, sense.ascq, text,
                     sense.deferred ? " (deferred)" : "");
}

}  // namespace t10pi::scsi

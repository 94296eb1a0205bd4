#include "compare/sighting.h"

#include <isa-l/crc64.h>

#include <algorithm>

namespace t10pi::compare {
namespace {

// No guard or tape CRC has this polynomial, so damage that fools one of those still changes the hash.
std::uint64_t extend_hash(std::uint64_t hash, Bytes bytes) {
  return crc64_ecma_refl(hash, bytes.data(), bytes.size());
}

std::uint32_t sense_hash(const scsi::Sense& sense) {
  return static_cast<std::uint32_t>(
      hash_of({sense.key, sense.asc, sense.ascq, sense.information.value_or(0)}) | 1U);
}

}  // namespace

std::uint64_t hash_of(std::initializer_list<std::uint64_t> values) {
  // Multiplying keeps this from being linear, as the hashes that it joins are.
  std::uint64_t hash = 0;
  for (const std::uint64_t value : values) {
    hash = (hash ^ value) * 0x9E37'79B9'7F4A'7C15U + 1;
    hash ^= hash >> 32U;
  }
  return hash;
}

std::vector<std::uint8_t> request_of(const events::Command& command) {
  constexpr std::size_t nvme_command_size = 64;
  std::vector<std::uint8_t> request(command.cdb().begin(), command.cdb().end());
  if (command.is_nvme() && request.size() == nvme_command_size) {
    request[1] &= 0x3FU;                       // The kind of data pointer,
    std::fill_n(request.begin() + 2, 2, 0);    // the command ID,
    std::fill_n(request.begin() + 16, 24, 0);  // and the pointers.
  }
  return request;
}

void Watcher::on_command_start(const events::Command& command) {
  if (!origin_) origin_ = command.start;
}

void Watcher::on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
                      const Chunk& chunk) {
  Data& data = open_[command.number];
  const auto way = static_cast<std::size_t>(direction);
  data.scattered |= offset != data.size[way];
  data.size[way] += chunk.size();
  data.hash[way] = extend_hash(data.hash[way], chunk.bytes);
  data.has_ones = data.has_ones || !all_zero(chunk.bytes);
}

void Watcher::on_command_end(const events::Command& command) {
  const auto entry = open_.extract(command.number);
  const Data data = entry ? entry.mapped() : Data{};
  const Moment origin = origin_.value_or(command.start);
  const auto start = static_cast<double>(elapsed(origin, command.start));
  const auto is_error = [](const events::Finding& finding) {
    return finding.severity == events::Severity::error;
  };
  const auto is_rejection = [](const events::CommandFinding& finding) {
    return finding.kind == events::CommandFindingKind::rejected_good_data;
  };
  window.push_back({
      .number = command.number,
      .start = start,
      .end = std::max(start, static_cast<double>(elapsed(origin, command.end))),
      .session = command.nexus,
      .lun = command.lun,
      .request = extend_hash(0, request_of(command)),
      .label = hash_of({command.tag, command.sequence.value_or(0)}),
      .content = hash_of({data.hash[0], data.size[0], data.hash[1], data.size[1]}),
      .bytes = data.size[0] + data.size[1],
      // Sense that is cut short reads as other sense.
      .sense = command.sense && !frames_are_cut_ ? sense_hash(*command.sense) : 0,
      .status = command.status,
      .numbered = command.sequence.has_value(),
      .scattered = data.scattered,
      .in_doubt = command.data_in_doubt,
      .moves_blocks = command.effect == events::Effect::read || command.effect == events::Effect::write ||
                      command.effect == events::Effect::verify,
      .has_ones = data.has_ones,
      .writes = command.direction == events::Direction::write,
      .bad_pi = std::ranges::any_of(command.findings, is_error),
      .rejected_good_pi = std::ranges::any_of(command.command_findings, is_rejection),
  });
}

void Watcher::on_warning(const Warning& warning) {
  frames_are_cut_ |= warning.kind == WarningKind::snap_length;
}

}  // namespace t10pi::compare

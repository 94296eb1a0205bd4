#include "redact/rewriter.h"

#include <algorithm>

#include "redact/fields/nvme_fields.h"
#include "redact/fields/scsi_fields.h"
#include "redact/user_data.h"

namespace t10pi::redact {
namespace {

using transport::Dialect;
using transport::Identity;

constexpr std::uint64_t longest_structure = 65536 + 8;

NvmeCommand as_nvme(Bytes entry, Dialect dialect) { return {entry, dialect == Dialect::nvme_admin}; }

bool carries_blocks(const events::Command& command) {
  return command.lba || command.intervals != 0 || command.effect == events::Effect::read ||
         command.effect == events::Effect::write || command.effect == events::Effect::verify;
}

// Zeros, for what the capture holds and the engine did not set aside as perhaps another command's.
Payload blank_payload(const Carriage::Way& way, const transport::CommandEnd& end,
                      const scan::WholeCommand& whole, Direction direction) {
  Payload payload{.total = way.reached, .snapped = way.snapped, .damaged = way.damaged};
  payload.complete = way.reached == way.length || (end.status && end.identity < Identity::doubtful);
  RangeSet set_aside;
  for (const events::UnverifiedRun& run : whole.command.unverified_runs) {
    const bool is_withdrawn =
        end.identity != Identity::certain && run.reason == events::UnverifiedReason::capture_gap;
    if (!is_withdrawn || run.direction != direction) continue;
    // To lose the start of each whole interval is enough, and leaves it plain how far the transfer got.
    const auto& intervals = whole.transfer(direction).intervals;
    const auto first = intervals.lower_bound(run.bytes.begin);
    const auto after = intervals.lower_bound(std::max(run.bytes.begin, run.bytes.end));
    if (first != after) set_aside.add({first->first, std::prev(after)->first + 4});
  }
  for (const Range run : whole.transfer(direction).bytes.runs()) {
    for (const Range part : set_aside.missing(run)) payload.runs.push_back({part.begin, Buffer(part.size())});
  }
  return payload;
}

Answer allowed_answer(const Request& request, const transport::Status& status) {
  return {.code = status.code,
          .sense = request.dialect == Dialect::scsi
                       ? allowed_sense(status.sense)
                       : as_nvme(request.cdb, request.dialect).allowed_result(status.sense),
          .read_shortfall = status.read_shortfall,
          .write_shortfall = status.write_shortfall,
          .overflowed = status.overflowed};
}

}  // namespace

Rewriter::Rewriter(Preview& preview, Proof& proof, scan::FrameSink& frames)
    : preview_(preview), proof_(proof), traffic_(frames, names_, preview.needs_digests) {}

Removed Rewriter::removed() const {
  Removed all = removed_;
  all.names = names_.count(Pseudonyms::initiator) + names_.count(Pseudonyms::target);
  all.identifiers = names_.count(Pseudonyms::identifier);
  return all;
}

void Rewriter::on_start(events::CommandNumber number, const transport::CommandStart& start) {
  Request request{.lun = start.lun,
                  .cdb = start.dialect == Dialect::scsi ? allowed_cdb(start.cdb)
                                                        : as_nvme(start.cdb, start.dialect).allowed_entry(),
                  .dialect = start.dialect,
                  .read_length = start.read_length,
                  .write_length = start.write_length};
  traffic_.set_time(start.seen.time);
  open_.emplace(number, traffic_.start(start.nexus, start.connection, std::move(request)));
}

void Rewriter::on_end(const Carriage& carriage, const transport::CommandEnd& end, scan::WholeCommand& whole,
                      bool judged) {
  const Traffic::OpenCommand command = std::move(open_.extract(carriage.number).mapped());
  if (auto late = preview_.late.extract(carriage.number); late && !judged) {
    for (std::size_t way = 0; way < 2; ++way)
      late.mapped().transfers[way].bytes = std::move(whole.transfers[way].bytes);
    whole = std::move(late.mapped());
  }
  traffic_.set_time(end.seen.value_or(carriage.last_seen).time);
  for (const Direction direction : {Direction::write, Direction::read}) {
    Payload payload =
        blank_payload(carriage.ways[static_cast<std::size_t>(direction)], end, whole, direction);
    if (!payload.runs.empty()) replace_data(command.request, end, whole, direction, payload);
    Traffic::send(command, direction, payload);
  }
  std::optional<Answer> answer;
  if (end.status) {
    answer = allowed_answer(command.request, *end.status);
    answer->damaged = carriage.saw_damaged_header && end.identity == Identity::doubtful;
  }
  traffic_.end(command, answer, end.aborted);
}

void Rewriter::replace_data(const Request& request, const transport::CommandEnd& end,
                            const scan::WholeCommand& whole, Direction direction, Payload& payload) {
  if (sift_fields(request, end, whole, direction, payload) || !carries_blocks(whole.command)) {
    for (const Payload::Run& run : payload.runs) removed_.other_bytes += run.bytes.size();
    return;
  }
  replace_user_data(secret_, preview_.evidence, whole, direction, payload, removed_);

  Payload::Run& first = payload.runs.front();
  if (request.dialect != Dialect::scsi || first.offset != 0 || end.identity >= Identity::doubtful) return;
  // A list that claims more ranges than it has must not reach into the blocks.
  const auto& intervals = whole.transfer(direction).intervals;
  const std::uint64_t length = std::min({std::uint64_t{scattered_list_length(request.cdb)}, first.range().end,
                                         intervals.empty() ? std::uint64_t{512} : intervals.begin()->first});
  const std::span<std::uint8_t> list = std::span(first.bytes).first(length);
  std::ranges::fill(list, 0);
  sift_scattered_list(request.cdb, {whole.transfer(direction).bytes.copy({0, length}), list});
}

bool Rewriter::sift_fields(const Request& request, const transport::CommandEnd& end,
                           const scan::WholeCommand& whole, Direction direction, Payload& payload) {
  Payload::Run& first = payload.runs.front();
  if (first.offset != 0 || (carries_blocks(whole.command) && request.dialect == Dialect::scsi)) return false;
  // Some targets send what their buffer last held before they fail a read.
  constexpr std::uint8_t recovered_error = 1;
  const bool succeeded = end.status && (end.status->code == 0 ||
                                        (whole.command.sense && whole.command.sense->key == recovered_error));
  if (direction == Direction::read && !succeeded) return false;

  const std::uint64_t length = std::min(first.range().end, longest_structure);
  const Buffer original = whole.transfer(direction).bytes.copy({0, length});
  const Sieve data(original, std::span(first.bytes).first(length));
  const bool is_its_own = end.identity < Identity::doubtful;
  if (request.dialect != Dialect::scsi)
    return is_its_own && as_nvme(request.cdb, request.dialect).sift_data(data, names_);
  return (is_its_own || states_its_length(request.cdb, data)) &&
         sift_scsi_data(request.cdb, direction, data, names_);
}

void Rewriter::on_attention(const transport::Nexus& nexus, Lun lun, Bytes sense) {
  traffic_.attention(nexus, lun, allowed_sense(sense));
}

void Rewriter::on_unseen_commands(std::uint64_t data_bytes) {
  removed_.bytes_without_command += data_bytes;
  traffic_.unseen_commands(data_bytes);
}

void Rewriter::on_logout(std::uint64_t nexus, Moment when) {
  traffic_.set_time(when.time);
  traffic_.log_out(nexus);
}

}  // namespace t10pi::redact

#include "judge/tape.h"

#include <fmt/core.h>

#include <algorithm>

#include "judge/intervals.h"

namespace t10pi::judge {
namespace {

using events::Direction;
using events::UnverifiedReason;

enum class Fate : std::uint8_t { wrong, not_a_block, unverified, possibly_truncated };

bool size_is_doubtful(const TapeTransfer& transfer) {
  return transfer.plan.block_size_is_doubtful ||
         (!transfer.tape.fixed && transfer.data().reached > transfer.plan.block_size);
}

bool read_is_whole(const TapeTransfer& transfer, const FailedBlock& block) {
  const block::Reply& reply = transfer.evidence.reply;
  const Transfer& data = transfer.data();
  const std::uint64_t size = transfer.plan.block_size;
  const std::uint64_t length = block.cursor.length();
  const std::uint64_t end = block.index * size + length;
  const auto residue = transfer.residue();
  if (!reply.has_status()) return length == size && data.reached > end;  // Only the last can be cut.
  if (!reply.succeeded() && !residue && !reply.rejected()) return false;

  const bool transport_agrees = end == data.due();
  if (transfer.tape.fixed || !residue) return length == size || (transport_agrees && data.shortfall != 0);
  // Some drives may leave the CRC out of INFORMATION.
  const std::uint64_t announced = size - static_cast<std::uint64_t>(*residue);
  return length == announced || (transport_agrees && length == announced + pi::tape_crc_size);
}

Fate fate_of(const TapeTransfer& transfer, const TapeResults& results, const FailedBlock& block) {
  if (block.index >= transfer.blocks_moved()) return Fate::not_a_block;
  const transport::Identity identity = transfer.evidence.identity;
  const bool is_proven = results.last_good > block.index && identity != transport::Identity::contradicted;
  if (block.cursor.length() <= pi::tape_crc_size || !block.cursor.computed(transfer.plan.method) ||
      (size_is_doubtful(transfer) && results.good_blocks == 0) ||
      (identity >= transport::Identity::doubtful && !is_proven)) {
    return Fate::unverified;
  }
  const bool is_full = block.cursor.length() == transfer.plan.block_size;
  if (transfer.tape.is_data_out()) return is_full ? Fate::wrong : Fate::unverified;
  if (!read_is_whole(transfer, block)) return Fate::unverified;
  const bool hides_long_blocks =
      transfer.tape.suppress_wrong_length && !transfer.tape.fixed && transfer.fixed_length == 0;
  return hides_long_blocks && is_full ? Fate::possibly_truncated : Fate::wrong;
}

// The length in the CDB, or the one that the sense implies, is 4 away from what the block has.
bool read_is_off_by_crc(const TapeTransfer& transfer) {
  if (transfer.tape.is_data_out() || transfer.tape.fixed) return false;
  constexpr auto crc_size = static_cast<std::int64_t>(pi::tape_crc_size);
  const Transfer& data = transfer.data();
  const std::int64_t unused = std::int64_t{transfer.tape.length} - static_cast<std::int64_t>(data.reached);
  return transfer.residue() == -crc_size || unused == -crc_size ||
         (data.reached == data.due() && transfer.residue() == unused - crc_size);
}

bool residue_is_off_by_crc(const TapeTransfer& transfer) {
  const std::int64_t unused =
      std::int64_t{transfer.tape.length} - static_cast<std::int64_t>(transfer.data().reached);
  return !transfer.tape.fixed && transfer.residue() &&
         std::abs(*transfer.residue() - unused) == pi::tape_crc_size;
}

UnverifiedReason why_unverified(const TapeTransfer& transfer, bool is_off_by_crc) {
  if (transfer.plan.method == pi::TapeMethod::vendor) return UnverifiedReason::unknown_tape_method;
  const bool has_no_room = transfer.plan.block_size <= pi::tape_crc_size && !transfer.evidence.hit_limit;
  if (size_is_doubtful(transfer) || is_off_by_crc || has_no_room) return UnverifiedReason::length_mismatch;
  return transfer.evidence.why_missing(transfer.direction());
}

void add_possibly_truncated(events::Command& command) {
  command.command_findings.push_back(
      {.kind = events::CommandFindingKind::possibly_truncated,
       .lba = command.lba,
       .frame = command.end.frame,
       .message = "The block fills the buffer exactly and its CRC fails. SILI hides a longer block, so it "
                  "may have been cut short, not corrupted. Read with a larger buffer."});
}

void add_failures(const TapeTransfer& transfer, const causes::TapeCircumstances& around, TapeVerdict& verdict,
                  events::Command& command) {
  const pi::TapeMethod method = transfer.plan.method;
  std::vector<causes::TapeFailure> failures;
  for (const FailedBlock* block : verdict.judged) {
    if (block->cursor.verifies(method)) continue;
    const events::Finding& finding =
        command.findings.emplace_back(tape_finding(command, transfer, block->index, block->cursor));
    const std::uint64_t start = block->index * transfer.plan.block_size;
    failures.push_back({.index = block->index,
                        .ordinal = finding.lba.value,
                        .length = static_cast<std::uint32_t>(block->cursor.length() - pi::tape_crc_size),
                        .expected = static_cast<std::uint32_t>(finding.expected),
                        .actual = static_cast<std::uint32_t>(finding.actual),
                        .fits_other_method = block->cursor.verifies(pi::other_method(method)),
                        .damaged = transfer.evidence.is_damaged(transfer.direction(),
                                                                {start, start + block->cursor.length()})});
  }
  if (failures.empty()) return;
  if (transfer.plan.source == events::Source::user && failures.front().fits_other_method) {
    verdict.remarks.push_back(
        {units::Remark::Topic::option_conflict, WarningKind::format_conflict,
         fmt::format("The options give LUN {} the method {}, but its CRCs verify as {}. The options win.",
                     command.lun.text(), name(method), name(pi::other_method(method)))});
  }
  add_diagnoses(causes::diagnose(failures, around), transfer.direction(), command);
  for (std::size_t at = 0; at < failures.size(); ++at) {
    command.findings[at].cause = failures[at].cause;
    command.findings[at].suspect_bit = failures[at].suspect_bit;
  }
}

}  // namespace

std::optional<std::int64_t> TapeTransfer::residue() const {
  if (tape.is_data_out() || sense == nullptr || !sense->information) return std::nullopt;
  if (!sense->wrong_length && !sense->filemark && sense->key != scsi::sense_key::blank_check)
    return std::nullopt;
  return static_cast<std::int32_t>(*sense->information);
}

std::uint64_t TapeTransfer::blocks_moved() const {
  const std::uint64_t bytes = evidence.moved(direction());
  const std::uint64_t size = std::max<std::uint64_t>(plan.block_size, 1);
  const std::uint64_t begun = std::min<std::uint64_t>((bytes + size - 1) / size, tape.blocks());
  const std::uint64_t filled = std::min(bytes / size, begun);
  if (tape.is_data_out()) return evidence.reply.succeeded() || !evidence.reply.has_status() ? begun : filled;

  if (sense == nullptr) return begun;
  if (!tape.fixed) {
    const bool was_cut = residue() ? *residue() < 0 : filled != 0;
    if (sense->wrong_length) return was_cut ? 0 : 1;
    return sense->filemark || sense->key == scsi::sense_key::blank_check ? 0 : begun;
  }
  // An odd block is sent last. If it fills the fixed length it was cut, and its CRC with it.
  const std::int64_t left = residue().value_or(-1);
  if (left < 0 || left > tape.length) return begun - (sense->wrong_length && filled == begun && begun != 0);
  const std::uint64_t regular = tape.length - static_cast<std::uint64_t>(left);
  return regular + (sense->wrong_length && filled == regular && begun > regular);
}

events::Finding tape_finding(const events::Command& command, const TapeTransfer& transfer,
                             std::uint32_t index, const pi::TapeBlockCursor& block) {
  return {.field = events::Field::block_crc,
          .direction = transfer.direction(),
          .index = index,
          .lba = *command.lba + index,
          .expected = block.computed(transfer.plan.method).value_or(0),
          .actual = block.sent(transfer.plan.method),
          .frame = block.crc_places().back().frame};
}

TapeVerdict judge_tape(const TapeTransfer& transfer, const TapeResults& results,
                       const causes::TapeCircumstances& around, events::Command& command) {
  TapeVerdict verdict;
  const bool is_off_by_crc = results.good_blocks == 0 && read_is_off_by_crc(transfer);
  if (is_off_by_crc) {
    verdict.remarks.push_back(
        {units::Remark::Topic::odd_length, WarningKind::format_conflict,
         fmt::format("The length or residual of command {} is off by 4, so its block is not checked. "
                     "While protection is on, every length includes the 4-byte CRC.",
                     command.number)});
  }
  if (results.good_blocks != 0 && residue_is_off_by_crc(transfer)) {
    verdict.remarks.push_back(
        {units::Remark::Topic::odd_length, WarningKind::format_conflict,
         fmt::format("The block of command {} is good, but the residue in its sense is off by 4. A host that "
                     "believes it looks for the CRC in the wrong place.",
                     command.number)});
  }
  UnverifiedReason reason = why_unverified(transfer, is_off_by_crc);
  RangeSet checked = results.good;
  for (const FailedBlock& block : results.failed) {
    // Zeros that passed before the method was known were set aside with the failures.
    const Fate fate =
        block.cursor.verifies(transfer.plan.method) ? Fate::wrong : fate_of(transfer, results, block);
    if (fate == Fate::possibly_truncated) {
      reason = UnverifiedReason::possibly_truncated;
      add_possibly_truncated(command);
    }
    if (fate != Fate::wrong) continue;
    checked.add({block.index, block.index + std::uint64_t{1}}, [](Range) {});
    verdict.judged.push_back(&block);
  }
  command.intervals = results.good_blocks + verdict.judged.size();
  add_failures(transfer, around, verdict, command);

  const std::uint64_t size = transfer.plan.block_size;
  verdict.blocks = std::max(transfer.blocks_moved(), checked.end());
  for (const Range run : checked.missing({0, verdict.blocks}))
    command.add_unverified(
        {transfer.direction(), reason, run.begin, run.size(), {run.begin * size, run.end * size}});
  return verdict;
}

}  // namespace t10pi::judge

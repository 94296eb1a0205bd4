#include "engine/block_task.h"

#include <fmt/core.h>

#include "judge/device.h"
#include "judge/lengths.h"
#include "judge/remarks.h"
#include "scsi/parameter_list.h"

namespace t10pi::engine {

BlockTask::BlockTask(Opening opening, const Services& services, const block::Request& request)
    : CommandTask(std::move(opening)), services_(services), request_(request), ranges_memory_(budget_) {
  command_.name = request.name;
  if (!request.is_scattered()) command_.lba = request.lba;
  command_.blocks = request.blocks;
  command_.protect = request.protect;
  command_.effect = request.in.blocks != 0 ? events::Effect::read : events::Effect::verify;
  if (request.operation == block::Operation::read) command_.effect = events::Effect::read;
  if (request.changes_medium()) command_.effect = events::Effect::write;
  if (request.operation == block::Operation::write_same && request.blocks == 0)
    command_.extents = {request.lbas()};
  if (const auto& tags = request.tags)
    command_.tags = events::CdbTags{tags->initial.low, tags->app_tag, tags->app_tag_mask};
}

void BlockTask::begin() {
  unit_->uses_storage_tags |= request_.duties.storage_tag == pi::Duty::must;
  services_.books.begin(access_, *unit_, request_, connection_, command_);
  if (request_.carries_pi()) {
    wire_block_ = plan::wire_block(request_, evidence_.transfer(plan::main_direction(request_)).length);
    stage_ = Stage::awaiting_format;
    if (readiness() == Readiness::ready) stop_waiting();
  } else {
    command_.unit =
        services_.catalogue.list_bare_disk(*unit_, request_, command_.transfer_length, command_.start);
    find_violation();
    if (services_.books.compares_data()) plan_contents();
  }
  CommandTask::begin();
}

void BlockTask::take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) {
  if (stage_ == Stage::awaiting_format && buffers_.held_bytes() == 0 && readiness() == Readiness::ready)
    stop_waiting();
  if (stage_ >= Stage::checking) return buffers_.feed(direction, offset, chunk);
  if (!plan::buffer_of(request_, direction).has_pi) return;
  const std::size_t bytes = buffers_.hold(direction, offset, chunk);
  if (stage_ == Stage::awaiting_ranges) return plan_scattered();
  services_.held.on_data_held(unit_, command_.number, *this, bytes);
}

void BlockTask::end(std::unique_ptr<CommandTask> self) {
  services_.books.ledger().end(access_, command_.end.order());
  const block::Reply& reply = evidence_.reply;
  if (reply.rejected() && reply.complaint->about == block::Complaint::About::ref_tag &&
      request_.carries_pi() && evidence_.premises().bear_out(judge::Claim::reply)) {
    command_.shapes_format |= !unit_->disk.known().type;
    unit_->disk.note_failed_ref_tag(request_);
  }
  if (stage_ == Stage::awaiting_format && buffers_.held_bytes() != 0)
    return services_.held.on_ended(*unit_, command_.number,
                                   std::unique_ptr<HeldCommand>(static_cast<BlockTask*>(self.release())));
  stop_waiting();
  conclude();
}

HeldCommand::Readiness BlockTask::readiness() const {
  if (precedes_format()) return Readiness::ready;
  const units::DiskFormat& disk = unit_->disk;
  const pi::Format format = disk.for_transfer(wire_block_);
  if (disk.is_settled(format) && (testified_ || !disk.is_questioned_by(request_, wire_block_, format)))
    return Readiness::ready;
  return format.layout() ? Readiness::has_layout : Readiness::has_nothing;
}

void BlockTask::testify() {
  if (std::exchange(testified_, true) || evidence_.identity >= transport::Identity::doubtful) return;
  const Direction direction = plan::main_direction(request_);
  const check::TagHint hint{request_.lba, request_.blocks,
                            request_.tags ? std::optional(request_.tags->initial) : std::nullopt,
                            !plan::buffer_of(request_, direction).xored};
  const units::Testimony testimony{.request = request_,
                                   .reply = evidence_.reply,
                                   .wire_block = wire_block_,
                                   .moved_all = evidence_.transfer(direction).shortfall == 0,
                                   .is_trusted = evidence_.premises().bear_out(judge::Claim::reply),
                                   .frame = command_.start.frame,
                                   .best_probe = [&](std::span<const pi::Layout> layouts) {
                                     return check::best_probe(layouts, hint, buffers_.held(direction));
                                   }};

  using Fit = units::DiskFormat::Fit;
  const Fit fit = testimony.is_trusted ? unit_->disk.reconsider(testimony) : Fit::unproven;
  layout_verifies_ = fit == Fit::verifies;
  if (fit == Fit::refuted) {
    if (const units::ObservedFormat& observed = unit_->disk.observed();
        observed.format.block_length && !unit_->disk.is_doubted()) {
      reporter_.sink().on_warning(
          {WarningKind::format_conflict, command_.start,
           fmt::format("The data of {} no longer fits \"{}\", which frame {} "
                       "showed; its format is inferred from here on.",
                       command_.unit_name(), observed.format.text(), observed.frame)});
    }
    unit_->forget_format();
    services_.books.ledger().forget(*unit_->space, ledger::Ledger::all_blocks);
  }
  command_.shapes_format |= unit_->disk.weigh(testimony);
}

plan::BlockInputs BlockTask::inputs() const {
  return {
      .command = command_,
      .request = request_,
      .lengths = {evidence_.transfer(Direction::read).length, evidence_.transfer(Direction::write).length},
      .disk = unit_->disk,
      .format = format_,
      .control = unit_->control,
      .ato = request_.always_tagged ? true : unit_->ato(),
      .storage_tag_mask = unit_->storage_tag_mask,
      .uses_storage_tags = unit_->uses_storage_tags,
      .hashes = services_.books.compares_data(),
      .layout_verifies = layout_verifies_};
}

// Plans the buffers with the format as it stands.
void BlockTask::stop_waiting() {
  if (stage_ != Stage::awaiting_format) return;
  if (precedes_format()) {
    command_.unit = services_.catalogue.list_disk(*unit_, {}, false, command_.start);
    return give_up({});
  }
  format_ = unit_->disk.for_transfer(wire_block_);
  const bool has_layout = format_.layout().has_value();
  command_.unit = services_.catalogue.list_disk(*unit_, format_, has_layout, command_.start);
  find_violation();
  if (has_layout && format_.type != pi::ProtectionType::none) {
    auto violation = plan::find_format_violation(unit_->disk.declared());
    if (violation && unit_->remarks.raise(units::Remark::Topic::illegal_interval))
      violations_.push_back(std::move(*violation));
  }
  if (const auto obstacle = plan::format_obstacle(inputs())) return give_up(*obstacle);
  request_.is_scattered() ? plan_scattered() : plan_buffers({});
}

void BlockTask::find_violation() {
  if (request_.always_tagged) return;
  const std::optional<pi::ProtectionType> declared = unit_->disk.declared().type;
  std::optional<pi::ProtectionType> type = declared;
  if (!unit_->user.type && (path_->lacks_pi() || (!type && unit_->info.supports_pi == false)))
    type = pi::ProtectionType::none;
  format_is_doubted_ = unit_->disk.is_doubted() || (declared && type != declared);
  if (auto violation = plan::find_cdb_violation(request_, type, unit_->control.rwwp))
    violations_.push_back(std::move(*violation));
}

void BlockTask::plan_contents() {
  const Direction direction = request_.changes_medium() ? Direction::write : Direction::read;
  if (auto planned = plan::plan_contents(request_, evidence_.transfer(direction).length, unit_->disk.known()))
    buffers_.start(direction, std::move(*planned), budget_, {});
}

void BlockTask::plan_scattered() {
  stage_ = Stage::awaiting_ranges;
  ranges_memory_.grow(buffers_.held_bytes() - ranges_memory_.size());
  const std::uint64_t size = scsi::scattered_list_size(request_);
  const bool has_come = evidence_.transfer(Direction::write).captured.prefix_end() >= size;
  const auto list = has_come ? buffers_.held_prefix(Direction::write, size) : std::nullopt;
  if (!list) {
    if (memory_.exhausted()) give_up({events::UnverifiedReason::limit_reached});
    return;
  }
  std::vector<block::Extent> extents = *scsi::parse_scattered_list(request_, *list);
  std::erase_if(extents, [](const block::Extent& extent) { return extent.blocks == 0; });
  request_.out.blocks = 0;
  for (const block::Extent& extent : extents) request_.out.blocks += extent.blocks;
  command_.blocks = request_.out.blocks;
  if (extents.empty()) return give_up({events::UnverifiedReason::length_mismatch});
  command_.lba = extents.front().lba;
  for (const block::Extent& extent : extents) command_.extents.push_back(extent.lbas());
  memory_.grow(extents.size() * sizeof(check::Segment));
  plan_buffers(extents);
}

void BlockTask::plan_buffers(std::span<const block::Extent> scattered) {
  const plan::BlockInputs in = inputs();
  if (const auto obstacle = plan::length_obstacle(in)) return give_up(*obstacle);
  for (const Direction direction : {Direction::read, Direction::write}) {
    if (!plan::buffer_of(request_, direction).has_pi) continue;
    check::Plan planned = plan::plan_buffer(in, direction, scattered);
    if (planned.compares_ref_tags()) command_.first_ref_tag = planned.segments.front().first_ref_tag;
    if (const pi::TupleFormat& tuple = planned.layout.tuple; request_.tags) {
      command_.tags->initial_ref_tag = tuple.ref_tag(request_.tags->initial);
      if (format_.storage_tag_bits > 0)
        command_.tags->storage_tag = tuple.storage_tag(request_.tags->initial);
    }
    check::Checker::Observer show;
    if (wants_details()) {
      show = [this, direction](const check::Plan& of, const check::Comparison& result,
                               const pi::WholeInterval& whole) {
        std::vector<events::Finding> findings;
        reporter_.sink().on_interval(command_,
                                     judge::describe_interval(of, result, whole, terms(direction), findings));
      };
    }
    buffers_.start(direction, std::move(planned), budget_, std::move(show));
  }
  stage_ = Stage::checking;
  ranges_memory_.shrink(ranges_memory_.size());
  buffers_.release();
}

void BlockTask::give_up(const plan::Obstacle& obstacle) {
  stage_ = Stage::not_checking;
  why_not_checked_ = obstacle.reason;
  if (obstacle.reason == events::UnverifiedReason::limit_reached) note_limit();
  if (obstacle.violation && violations_.empty()) violations_.push_back(*obstacle.violation);
  say(obstacle.remark);
  ranges_memory_.shrink(ranges_memory_.size());
  buffers_.release();
}

judge::Terms BlockTask::terms(Direction direction) const {
  return {direction, plan::buffer_of(request_, direction).xored ? pi::Duties{} : request_.duties};
}

// The end of a command's way: its buffers, then the command itself, then the device, then earlier writes.
void BlockTask::conclude() {
  if (stage_ == Stage::awaiting_ranges) give_up({evidence_.why_missing(Direction::write)});
  judge::Premises premises = evidence_.premises();
  premises.doubt_if(format_is_doubted_, judge::Premise::format_current,
                    "the format may have changed unseen, or differ by port");
  for (const Direction direction : {Direction::write, Direction::read}) judge_buffer(direction, premises);
  command_.moved_bare_data =
      !request_.carries_pi() && evidence_.moved(Direction::read) + evidence_.moved(Direction::write) != 0;

  for (const units::Remark& remark : judge::remarks_on_command(inputs(), evidence_, unit_->remarks))
    say(remark);
  judge::judge_lengths(inputs(), evidence_, stage_ == Stage::checking, command_);
  if (evidence_.reply.is_unknown_command && violations_.empty()) {
    if (auto violation = plan::suspect_type2(request_, evidence_.reply, unit_->disk.known()))
      violations_.push_back(std::move(*violation));
  }
  for (const plan::Violation& violation : violations_)
    judge::judge_violation(violation, evidence_.reply, premises, command_);

  const check::Results* sent = request_.out.has_pi ? buffers_.results(Direction::write) : nullptr;
  premises.doubt_if(sent == nullptr || !sent->is_whole(), judge::Premise::all_checked,
                    "not all of its data was checked");
  judge::judge_device(evidence_.reply, judge::sent_data(request_, sent, unit_->checks, unit_->control.rwwp),
                      premises, command_);
  report_damage();

  const check::Results* blocks =
      buffers_.results(request_.changes_medium() ? Direction::write : Direction::read);
  services_.books.settle({request_, unit_, access_, blocks, evidence_}, premises, command_);
}

void BlockTask::judge_buffer(Direction direction, const judge::Premises& premises) {
  const block::Buffer& buffer = plan::buffer_of(request_, direction);
  if (direction == Direction::read && judge::device_left_out_pi(inputs(), evidence_)) {
    return command_.add_unverified({direction,
                                    format_.type == pi::ProtectionType::none
                                        ? why_not_checked_
                                        : events::UnverifiedReason::length_mismatch,
                                    0,
                                    buffer.blocks,
                                    {0, evidence_.moved(direction)}});
  }
  const check::Results* results = buffers_.finish(direction, evidence_.failures_to_keep(direction));
  if (!buffer.has_pi) return;
  if (results == nullptr)
    return judge::count_unchecked(direction, buffer.blocks, format_.intervals_per_block.value_or(1),
                                  why_not_checked_, evidence_, command_);
  if (results->starved) note_limit();

  const judge::Background background =
      results->failures.empty() ? judge::Background{} : services_.books.background(*unit_, access_);
  if (const auto offset = judge::judge_buffer(*results, terms(direction), evidence_, background, command_))
    unit_->recent.tag_offset = {*offset, command_.number};
  if (!results->failures.empty()) unit_->recent.note_failure(command_.number);
  for (const units::Remark& remark : judge::remarks_on_tags(inputs(), *results, unit_->remarks)) say(remark);

  // Once the wait for the type has been given up, later commands may still tell it.
  if (results->plan.type || results->checked() == 0 || testified_ || request_.has_tag_fields) return;
  if (evidence_.reply.refused() || !premises.bear_out(judge::Claim::reply)) return;
  unit_->disk.weigh_tags(request_, results->tags.vote());
  command_.shapes_format = results->tags.vote() == check::TagTally::Vote::equal_lba;
}

bool BlockTask::is_intact(Direction direction, Range range) const {
  const check::Results* results = buffers_.results(direction);
  return results != nullptr && results->plan.has_tuples && results->is_intact(range);
}

}  // namespace t10pi::engine

#include "plan/tape_plan.h"

#include <fmt/core.h>

#include "base/plural.h"
#include "pi/syndrome.h"

namespace t10pi::plan {
namespace {

using events::Source;

TapePlan choose_protection(const TapeInputs& in) {
  const std::optional<scsi::BlockProtection>& page = in.settings.page();
  const std::optional<pi::TapeMethod>& inferred = in.settings.evidence(in.tape.governed_by).inferred;
  const bool page_says_on = page && page->applies_to(in.tape.governed_by);
  if (!in.users_method) {
    if (page && !inferred) return page_says_on ? TapePlan{Protection::on, *page->method} : TapePlan{};
    return {inferred ? Protection::on : Protection::possible, inferred.value_or(pi::TapeMethod::crc32c),
            Source::inferred};
  }

  // Against a page that says off, the option is believed as soon as one block bears it out.
  TapePlan plan{!page || page_says_on || inferred ? Protection::on : Protection::possible, *in.users_method,
                Source::user};
  if (page_says_on ? page->method != plan.method && page->method != pi::TapeMethod::vendor
                   : page.has_value()) {
    plan.remark = {units::Remark::Topic::option_conflict, WarningKind::format_conflict,
                   fmt::format("The options give LUN {} the method {}, but the mode page in frame {} says "
                               "{}. The options win{}.",
                               in.lun.text(), name(plan.method), in.settings.shown_in(),
                               page_says_on ? name(*page->method) : "off",
                               page_says_on ? "" : " once a block verifies")};
  }
  return plan;
}

void choose_block_size(const TapeInputs& in, TapePlan& plan) {
  const scsi::TapeCommand& tape = in.tape;
  const std::uint64_t implied = in.length % tape.blocks() == 0 ? in.length / tape.blocks() : 0;
  const std::uint64_t size = !tape.fixed ? tape.length : (in.fixed_length != 0 ? in.fixed_length : implied);
  const std::uint64_t needed = size * tape.blocks();
  plan.block_size = size;
  // A read may have a larger buffer than it needs.
  if (in.length == needed || (in.length > needed && !tape.fixed && !tape.is_data_out())) return;

  plan.block_size_is_doubtful = true;
  const bool off_by_crc = implied + pi::tape_crc_size == size || implied == size + pi::tape_crc_size;
  if (plan.protection == Protection::on && plan.source != Source::inferred &&
      (off_by_crc || (!tape.fixed && in.length < needed))) {
    plan.violation = {
        events::CommandFindingKind::transfer_length_mismatch,
        fmt::format("The transfer length is {} bytes where {} of {} bytes need{} {}; while protection is "
                    "on, every length includes the 4-byte CRC",
                    in.length, counted(tape.blocks(), "block"), size, tape.blocks() == 1 ? "s" : "", needed)};
  } else if (tape.fixed && in.length < needed) {
    plan.block_size = implied;  // The block length was changed unseen.
  }
}

}  // namespace

TapePlan plan_tape(const TapeInputs& in) {
  if (in.tape.length == 0) return {};
  TapePlan plan = choose_protection(in);
  if (in.settings.evidence(in.tape.governed_by).is_doubted && !in.users_method &&
      plan.method != pi::TapeMethod::vendor) {
    if (plan.protection == Protection::off) plan.source = Source::inferred;
    plan.protection = Protection::possible;
  }
  if (plan.protection != Protection::off) choose_block_size(in, plan);
  return plan;
}

std::optional<pi::TapeMethod> method_shown_by(const pi::TapeBlockCursor& block, const TapePlan& plan) {
  for (const pi::TapeMethod method : {plan.method, pi::other_method(plan.method)}) {
    // Zeros pass the Reed-Solomon CRC whether it is in use or not, and so does a fill of 255 bytes many times
    // over.
    const bool is_hint = plan.source == Source::inferred && method == pi::TapeMethod::rs_crc &&
                         block.length() % pi::rs_crc_period == 0;
    if (block.verifies(method) && block.sent(method) != 0 && !is_hint &&
        (plan.source != Source::user || method == plan.method))
      return method;
  }
  return std::nullopt;
}

std::optional<pi::TapeMethod> method_to_judge_by(const pi::TapeBlockCursor& block, pi::TapeMethod usual) {
  if (block.length() <= pi::tape_crc_size) return std::nullopt;
  for (const pi::TapeMethod method : {usual, pi::other_method(usual)}) {
    if (block.computed(method) == __builtin_bswap32(block.sent(method))) return method;
  }
  // Whole sectors leave no room for a CRC of either method.
  return block.length() % 512 == 0 ? std::optional{usual} : std::nullopt;
}

}  // namespace t10pi::plan

#include "judge/device.h"
#include "judge/evidence.h"
#include "judge/read_back.h"
#include "support/catch.h"

namespace t10pi::judge {
namespace {

using block::Ending;
using events::Direction;
using Kind = Ruling::Kind;

Premises doubting(Premise premise) {
  Premises premises;
  premises.doubt(premise, "of a doubt");
  return premises;
}

}  // namespace

TEST_CASE("a claim stands, is lowered or is dropped by the premises that it rests on") {
  CHECK(Premises().weigh(Claim::stale_read).kind == Kind::claim);
  CHECK(doubting(Premise::sole_author).weigh(Claim::stale_read).kind == Kind::lower);
  CHECK(doubting(Premise::sole_author).weigh(Claim::stale_read).doubt == "of a doubt");
  CHECK(doubting(Premise::in_order).weigh(Claim::stale_read).kind == Kind::drop);
  CHECK(doubting(Premise::sole_author).weigh(Claim::accepted_bad_data).kind == Kind::claim);
  CHECK(doubting(Premise::all_checked).weigh(Claim::accepted_bad_data).kind == Kind::drop);
  CHECK(doubting(Premise::all_checked).weigh(Claim::rejected_good_data).kind == Kind::lower);
}

TEST_CASE("what was moved follows the status, and a failed command's residual of 0 says nothing") {
  Evidence evidence{.reply = {Ending::good}};
  evidence.transfer(Direction::read) = {.length = 4160, .reached = 1040};
  CHECK(evidence.moved(Direction::read) == 4160);
  evidence.reply.ending = Ending::failed;
  CHECK(evidence.moved(Direction::read) == 1040);
  CHECK(evidence.failures_to_keep(Direction::read) == check::Keep::up_to_the_last_that_shows_its_origin);
  CHECK(evidence.failures_to_keep(Direction::write) == check::Keep::all);
}

TEST_CASE("a write that sent its data and was refused may be stored, unless it was turned away") {
  const block::Request request{.operation = block::Operation::write, .blocks = 1};
  Evidence evidence{.reply = {Ending::refused}};
  CHECK(effect_of_write(request, evidence, {}) == Effect::none);
  evidence.transfer(Direction::write).reached = 520;
  CHECK(effect_of_write(request, evidence, {}) == Effect::maybe_stored);
  evidence.reply.turned_away = true;
  CHECK(effect_of_write(request, evidence, {}) == Effect::none);
  CHECK(effect_of_write(request, evidence, doubting(Premise::nothing_lost)) == Effect::unknown);
}

TEST_CASE("a violation blames the device only for what it had to refuse") {
  using Blame = plan::Violation::Blame;
  const auto is_error = [](Blame blame, const block::Reply& reply, const Premises& premises) {
    events::Command command;
    judge_violation({events::CommandFindingKind::transfer_length_mismatch, "Wrong", blame}, reply, premises,
                    command);
    return command.command_findings.at(0).severity == events::Severity::error;
  };
  CHECK(is_error(Blame::acceptance, {Ending::good}, {}));
  CHECK_FALSE(is_error(Blame::acceptance, {Ending::refused}, {}));
  CHECK_FALSE(is_error(Blame::acceptance, {Ending::good}, doubting(Premise::format_current)));
  CHECK(is_error(Blame::silence, {Ending::good}, {}));
  CHECK_FALSE(is_error(Blame::silence, {.ending = Ending::good, .overflowed = true}, {}));
}

}  // namespace t10pi::judge

#include "report/verdict.h"

#include "report/collector.h"
#include "support/catch.h"

// The last line, and what the policies make of a capture.
namespace t10pi::report {
namespace {

Judgement judgement_of(const events::Totals& totals, const Policy& policy = {},
                       std::optional<Warning> warning = {}) {
  Collector collector(policy);
  if (warning) collector.on_warning(*warning);
  return collector.finish({{"in.pcap"}}, {totals}).judgement;
}

constexpr Policy lenient{.allow_empty = true};

}  // namespace

TEST_CASE("refusals for PI lead the last line") {
  const Judgement judgement =
      judgement_of({.packets = 9, .commands = 5, .refused_for_pi = 5, .errors = 5}, lenient);
  CHECK(judgement.verdict == Verdict::fail);
  CHECK(judgement.summary.starts_with("The device failed 5 commands for their PI."));
}

TEST_CASE(
    "a fault in plain sight leads the last line, gives no advice to capture again, and is no empty pass") {
  const WarningKind kind = GENERATE(WarningKind::data_digest, WarningKind::login_failed);
  const Judgement judgement = judgement_of({.packets = 9}, lenient, Warning{kind, {7}, "What went wrong."});
  CHECK(judgement.verdict == Verdict::inconclusive);
  CHECK(judgement.summary.find("What went wrong.") != std::string::npos);
  CHECK(judgement.advice.empty());
}

TEST_CASE("a pass says when most of the data went unverified, and a clean one where to look instead") {
  CHECK(judgement_of({.packets = 9, .intervals = 3, .unverified = 97}).summary.starts_with("Only 3% "));
  CHECK(judgement_of({.packets = 9, .intervals = 3, .unverified = 97}).advice.empty());
  CHECK(judgement_of({.packets = 9, .intervals = 3}).advice.find("inside the host") != std::string::npos);
}

TEST_CASE("unread frames fail --strict, and --allow-empty does not pass them") {
  CHECK(judgement_of({.packets = 9, .intervals = 3, .unread_frames = 1}).verdict == Verdict::pass);
  CHECK(judgement_of({.packets = 9, .intervals = 3, .unread_frames = 1}, {.strict = true}).verdict ==
        Verdict::fail);
  CHECK(judgement_of({.packets = 9, .commands = 2}, lenient).verdict == Verdict::pass);
  CHECK(judgement_of({.packets = 9, .commands = 2, .unread_frames = 1}, lenient).verdict ==
        Verdict::inconclusive);
}

TEST_CASE("blocks that were compared count towards a pass") {
  const Judgement without = judgement_of({.packets = 9, .commands = 2, .unprotected_commands = 2});
  CHECK(without.verdict == Verdict::inconclusive);
  CHECK(without.advice.find("--compare-data") != std::string::npos);
  CHECK(judgement_of({.packets = 9, .commands = 2, .unprotected_commands = 2, .compared = 8}).verdict ==
        Verdict::pass);
}

}  // namespace t10pi::report

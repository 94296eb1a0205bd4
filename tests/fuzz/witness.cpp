#include "fuzz/witness.h"

#include <algorithm>
#include <set>
#include <sstream>
#include <stdexcept>

#include "report/collector.h"
#include "report/writers.h"
#include "support/recording.h"

namespace t10pi::fuzz {
namespace {

void require(bool holds, const char* claim) {
  if (!holds) throw std::logic_error(claim);
}

engine::Options options_from(std::uint8_t byte) {
  engine::Options options{.details = bit(byte, 0), .wire = bit(byte, 0)};
  if (bits(byte, 2, 1) != 0) options.all_units.type = static_cast<pi::ProtectionType>(bits(byte, 2, 1));
  if (bit(byte, 3)) options.all_units.block_length = 16;  // Many intervals then fit in a small input.
  if (bit(byte, 4)) options.all_units.tape_method = pi::TapeMethod::rs_crc;
  if (bit(byte, 5)) options.all_units.ato = true;
  if (bit(byte, 6)) options.ledger_bytes = 4096;
  return options;
}

class Witness : public report::Collector {
 public:
  explicit Witness(const test::Packets& packets) : Collector({.max_findings = 20}), packets_(&packets) {}

  void on_command_start(const events::Command& command) override {
    require(open_.insert(command.number).second, "a command starts once");
  }

  void on_command_end(const events::Command& command) override {
    require(open_.erase(command.number) == 1, "a command ends once, after its start");
    require(command.escaped <= command.intervals, "escaped intervals are among the intervals");
    require(command.findings.empty() || command.intervals > command.escaped,
            "a finding needs a checked interval");
    intervals_ += command.intervals;
    Collector::on_command_end(command);
  }

  // The plugin highlights these bytes.
  void on_interval(const events::Command& /*command*/, const events::Interval& interval) override {
    for (const Place& place : interval.places) {
      require(std::size_t{place.offset} + place.length <= packets_->at(place.frame - 1).bytes.size(),
              "a tuple lies within its frames");
    }
  }

  void require_agreement(const events::Totals& totals) const {
    require(open_.empty(), "every command ends");
    require(intervals_ == totals.intervals, "the totals are those of the commands");
  }

 private:
  const test::Packets* packets_;
  std::set<events::CommandNumber> open_;
  std::uint64_t intervals_ = 0;
};

bool is_control(char letter) { return letter != '\n' && static_cast<unsigned char>(letter) < 0x20; }

}  // namespace

events::Totals witness(const test::Packets& packets, std::uint8_t options) {
  Witness sink(packets);
  const events::Totals totals = test::analyse(packets, options_from(options), sink);
  sink.require_agreement(totals);

  const report::CaptureReport report = sink.finish({{"input"}}, {.totals = totals});
  require(report.judgement.verdict != report::Verdict::pass || (totals.verified() > 0 && totals.errors == 0),
          "a pass needs verified data and no error");
  std::ostringstream out;
  using enum report::Format;
  for (const report::Format format : {text, json, csv, junit}) report::write(out, format, {&report, 1});
  require(std::ranges::none_of(out.view(), is_control), "reports hold no control characters");
  return totals;
}

}  // namespace t10pi::fuzz

#include "scan/locate.h"

#include <algorithm>
#include <set>

#include "capture/file_source.h"

namespace t10pi::scan {
namespace {

class Locator final : public events::Sink {
 public:
  explicit Locator(FrameNumber frame) : frame_(frame) {}

  void on_wire(events::CommandNumber command, const transport::WirePiece& piece) override {
    if (command != 0 && piece.seen.frame == frame_) open_.insert(command);
  }

  void on_command_end(const events::Command& command) override {
    const auto is_here = [this](const auto& finding) { return finding.frame == frame_; };
    const bool carried = open_.erase(command.number) != 0;
    if (std::ranges::any_of(command.findings, is_here) ||
        std::ranges::any_of(command.command_findings, is_here)) {
      with_finding_.insert(command.number);
    } else if (carried || command.start.frame == frame_) {
      others_.insert(command.number);
    }
  }

  [[nodiscard]] bool settled() const { return open_.empty() && best() != 0; }

  [[nodiscard]] events::CommandNumber best() const {
    if (!with_finding_.empty()) return *with_finding_.begin();
    return others_.empty() ? 0 : *others_.begin();
  }

 private:
  FrameNumber frame_;
  std::set<events::CommandNumber> open_;
  std::set<events::CommandNumber> with_finding_;
  std::set<events::CommandNumber> others_;
};

}  // namespace

Located locate(const Input& input, const Rereadable& capture, engine::Options options, FrameNumber frame) {
  options.wire = true;
  Locator locator(frame);
  bool reached = false;
  const Outcome outcome = capture.run(options, locator, [&](const Frame& current) {
    reached = current.number >= frame;
    return !locator.settled();
  });
  if (locator.best() != 0 && !outcome.stopped) return {.number = locator.best()};
  if (!reached) return {.error = why_not_found(input, {.frame = frame}, outcome)};
  if (outcome.stopped) return {};
  return {.error = capture::about_input(
              input.paths.front(), "frame " + std::to_string(frame) + " carries no part of a SCSI command")};
}

std::optional<std::string> why_not_found(const Input& input, CommandChoice choice, const Outcome& outcome) {
  if (outcome.stopped || outcome.error) return outcome.error;
  const bool by_frame = choice.frame != 0 && choice.number == 0;
  const std::string what =
      by_frame ? "frame " + std::to_string(choice.frame) : "command " + std::to_string(choice.number);
  const std::uint64_t count = by_frame ? outcome.totals.packets : outcome.totals.commands;
  return capture::about_input(input.paths.empty() ? "no input" : input.paths.front(),
                              "there is no " + what + "; the capture has " + std::to_string(count));
}

}  // namespace t10pi::scan

#pragma once

#include "base/limits.h"
#include "redact/evidence.h"
#include "redact/tap.h"
#include "redact/traffic/speaker.h"

namespace t10pi::redact {

// The first reading of a capture: all that the second must know ahead of time.
class Preview final : public Audience {
 public:
  void on_start(events::CommandNumber /*number*/, const transport::CommandStart& start) override {
    links.insert(link_of(start.nexus.protocol));
  }

  void on_device(const events::Device& device) override { evidence.note(device); }

  void on_judged(const scan::WholeCommand& whole, bool is_late) override {
    evidence.note(whole);
    if (!is_late || late_bytes_ > limits::open_command_bytes) return;
    late_bytes_ += sizeof whole + whole.memory() + whole.command.findings.size() * sizeof(events::Finding);
    late.emplace(whole.command.number, whole);
  }

  void on_warning(const Warning& warning) override {
    needs_digests |= warning.kind == WarningKind::header_digest || warning.kind == WarningKind::data_digest;
    was_cut_short |= warning.kind == WarningKind::truncated_file;
  }

  Evidence evidence;
  std::map<events::CommandNumber, scan::WholeCommand> late;  // Judged only after their end. Without bytes.
  std::set<LinkType> links;
  bool needs_digests = false;  // To show that some were wrong.
  bool was_cut_short = false;

 private:
  std::uint64_t late_bytes_ = 0;
};

}  // namespace t10pi::redact

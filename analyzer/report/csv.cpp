#include <fmt/core.h>

#include <ostream>

#include "report/safe_text.h"
#include "report/writers.h"

namespace t10pi::report {
namespace {

constexpr std::string_view header =
    "file,kind,severity,unit,lun,command,command_name,direction,lba,block,interval,expected,actual,frame,"
    "cause,"
    "suspect_byte,suspect_bit,related_frame,initiator,target,explanation\n";

// The cells that all rows of one command share.
struct CommandCells {
  std::string file;
  std::string identity;  // unit,lun,command,command_name
  std::string path;      // initiator,target
  bool tape = false;

  [[nodiscard]] std::string lba_and_block(std::optional<pi::Lba> lba) const {
    const std::string number = lba ? std::to_string(lba->value) : "";
    return tape ? "," + number : number + ",";
  }
};

CommandCells cells_of(const CaptureReport& report, const events::Command& command) {
  const events::Device* device = report.device(command.device);
  return {csv_field(report.files.empty() ? "" : report.files.front()),
          fmt::format("{},{},{},{}", command.unit ? std::to_string(*command.unit) : "", command.lun.number(),
                      command.number, csv_field(command.name)),
          device != nullptr ? csv_field(device->initiator) + "," + csv_field(device->target) : ",",
          command.tape};
}

void write_findings(std::ostream& out, const CommandCells& cells, const events::Command& command) {
  std::map<std::pair<causes::Cause, events::Direction>, std::string> explanations;
  for (const events::Diagnosis& diagnosis : command.diagnoses) {
    explanations.try_emplace({diagnosis.cause, diagnosis.direction}, csv_field(diagnosis.text()));
  }
  for (const events::Finding& finding : command.findings) {
    const auto& bit = finding.suspect_bit;
    out << fmt::format("{},{},{},{},{},{},{},{},{},{},{},{},,{},{}\n", cells.file, name(finding.field),
                       name(finding.severity), cells.identity, name(finding.direction),
                       cells.lba_and_block(finding.lba), finding.interval, finding.expected, finding.actual,
                       finding.frame, name(finding.cause),
                       bit ? fmt::format("{},{}", bit->byte, bit->bit) : ",", cells.path,
                       explanations[{finding.cause, finding.direction}]);
  }
}

void write_command_findings(std::ostream& out, const CommandCells& cells, const events::Command& command) {
  for (const events::CommandFinding& finding : command.command_findings) {
    out << fmt::format("{},{},{},{},{},{},,,,{},,,,{},{},{}\n", cells.file, name(finding.kind),
                       name(finding.severity), cells.identity, name(finding.direction),
                       cells.lba_and_block(finding.lba), finding.frame,
                       finding.related_frame != 0 ? std::to_string(finding.related_frame) : "", cells.path,
                       csv_field(finding.message));
  }
}

}  // namespace

void write_csv(std::ostream& out, std::span<const CaptureReport> reports) {
  out << header;
  for (const CaptureReport& report : reports) {
    for (const events::Command& command : report.commands) {
      const CommandCells cells = cells_of(report, command);
      write_findings(out, cells, command);
      write_command_findings(out, cells, command);
    }
  }
}

}  // namespace t10pi::report

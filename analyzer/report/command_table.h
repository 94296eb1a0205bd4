#pragma once

#include <iosfwd>
#include <map>
#include <string>

#include "base/range_set.h"
#include "events/sink.h"
#include "report/text/page.h"
#include "scan/run.h"
#include "scan/touch.h"

namespace t10pi::report {

// Whether it has an error or a warning, was aborted, or was refused by the device.
bool failed(const events::Command& command);

// "0x00a7,0x1f3c", or the first few of many; "-" for none.
std::string guards_text(const scan::BlockEvent& block);
// "error: wrong guard (bit_flip)"
std::string block_result_text(const Page& page, const scan::BlockEvent& block);

// Writes a row for each command, in command order, while the capture is read.
class CommandTable : public events::Sink {
 public:
  // Rows wait for an earlier command that has not ended. Past this many, that one is listed late.
  static constexpr std::size_t max_waiting_rows = std::size_t{1} << 19U;

  // `format` is text or json. With `by_block`, it lists only the commands that are added with what they did
  // to some blocks, and shows that.
  CommandTable(std::ostream& out, Format format, const TextStyle& style, bool failed_only, std::string file,
               bool by_block = false);

  void on_command_end(const events::Command& command) override { add(command, std::nullopt); }
  void add(const events::Command& command, const std::optional<scan::BlockEvent>& block);
  void finish(const scan::Outcome& outcome);

 private:
  void write_head();
  void write_row(const std::string& row);

  std::ostream& out_;
  Page page_;
  bool json_;
  bool failed_only_;
  bool by_block_;
  std::string file_;
  RangeSet ended_;  // Command numbers, less one.
  std::map<events::CommandNumber, std::string> waiting_;
  bool has_rows_ = false;
};

}  // namespace t10pi::report

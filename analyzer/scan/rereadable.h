#pragma once

#include <list>

#include "capture/spool.h"
#include "scan/run.h"

namespace t10pi::scan {

// An input that can be run more than once, because its pipes have been copied to temporary files.
class Rereadable {
 public:
  Rereadable(const Input& input, const Control& control);

  // As scan::run, with `after_frame` in place of the control's.
  Outcome run(const engine::Options& options, events::Sink& sink,
              std::function<bool(const Frame&)> after_frame = {}) const;

  // For those who run it themselves: the files to read, unless copying ended with `trouble`.
  [[nodiscard]] const Input& files() const { return files_; }
  [[nodiscard]] std::optional<Outcome> trouble() const;
  // An error about one of files(), with the name that the user gave.
  [[nodiscard]] std::optional<std::string> renamed(std::optional<std::string> error) const;

 private:
  Input original_;
  Control control_;
  Input files_;
  std::list<capture::Spool> copies_;
  Outcome copying_;
};

}  // namespace t10pi::scan

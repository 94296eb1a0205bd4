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
              std::function<bool(const Frame&)> after_frame) const;

 private:
  const Input& original_;
  const Control& control_;
  Input files_;
  std::list<capture::Spool> copies_;
  Outcome copying_;
};

}  // namespace t10pi::scan

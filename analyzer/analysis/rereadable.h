#pragma once

#include <list>

#include "analysis/run.h"
#include "capture/spool.h"

namespace t10pi::analysis {

// An input that can be run more than once, because its pipes have been copied to temporary files.
class Rereadable {
 public:
  Rereadable(const Input& input, const Control& control);

  // As analysis::run, with `after_frame` in place of the control's.
  Outcome run(const audit::Options& options, audit::Sink& sink,
              std::function<bool(const Frame&)> after_frame) const;

 private:
  const Input& original_;
  const Control& control_;
  Input files_;
  std::list<capture::Spool> copies_;
  Outcome copying_;
};

}  // namespace t10pi::analysis

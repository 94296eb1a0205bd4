#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "block/request.h"
#include "check/probe.h"
#include "pi/format.h"

namespace t10pi::units {

// Works out what discovery data would have said, from the commands themselves.
class FormatInference {
 public:
  // Takes the best-fitting probe of one command. A chance match cannot settle the layout.
  void weigh_layout(const check::Probe& probe);
  void weigh_type(const block::Request& command, check::TagTally::Vote vote);
  void note_failed_ref_tag(const block::Request& command);
  // Makes the best of the evidence so far, as no more can be waited for.
  void conclude();

  [[nodiscard]] const pi::Format& format() const { return format_; }
  // The type could not be told from tags, so guards are checked alone.
  [[nodiscard]] bool gave_up_on_type() const { return gave_up_on_type_; }
  [[nodiscard]] std::string_view basis() const;

 private:
  void adopt(const pi::Layout& layout) { format_ = pi::Format::of(layout).or_else(format_); }

  pi::Format format_;
  std::optional<pi::Layout> suggested_;  // By one match, where two are needed.
  std::optional<pi::Layout> unrefuted_;  // By data that is all zeros or escaped.
  std::uint64_t equal_lba_ = 0;          // These two count commands.
  std::uint64_t other_ = 0;
  bool gave_up_on_type_ = false;
  std::string_view type_basis_;  // Where it is not the usual one.
};

}  // namespace t10pi::units

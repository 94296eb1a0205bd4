#pragma once

#include "redact/evidence.h"
#include "redact/secret.h"

namespace t10pi::redact {

// Where the two ends disagree on the layout, or a buffer is overrun, user data lies in the place of a
// tuple. So a field is kept only if something shows that it is PI.
class TupleJudge {
 public:
  TupleJudge(const Secret& secret, const Evidence& evidence, const scan::WholeCommand& whole);

  // The interval's tuple, with a stand-in that fails in the same way for each field that may be user data.
  [[nodiscard]] pi::Tuple allowed(const events::Interval& interval) const;
  [[nodiscard]] bool has_wrong_layout() const { return wrong_layout_; }

 private:
  [[nodiscard]] std::uint64_t guard_like(const events::Interval& interval, std::uint64_t noise) const;

  const Secret& secret_;
  const Evidence& evidence_;
  const scan::WholeCommand& whole_;
  bool wrong_layout_ = false;
  bool some_guard_verifies_ = false;
};

void write_tuple(const pi::TupleFormat& format, const pi::Tuple& tuple, std::span<std::uint8_t> out);

}  // namespace t10pi::redact

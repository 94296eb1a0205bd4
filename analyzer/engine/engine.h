#pragma once

#include <memory>

#include "base/frame.h"
#include "engine/options.h"
#include "events/sink.h"
#include "events/totals.h"

namespace t10pi::engine {

// Takes the frames of one capture and emits events. It does no I/O and shares no state with other engines.
class Engine {
 public:
  Engine(const Options& options, events::Sink& sink);
  ~Engine();
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;

  void feed(const Frame& frame);
  // Ends whatever is still open. More frames may follow, and count as a capture that started late.
  void finish();

  [[nodiscard]] const events::Totals& totals() const;

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace t10pi::engine

#pragma once

#include <functional>
#include <span>
#include <string>
#include <string_view>

#include "events/totals.h"
#include "fuzz/records.h"
#include "support/wire.h"

namespace t10pi::fuzz {

// How far an input got.
struct Reach {
  std::uint64_t checked = 0;
  std::uint64_t faults = 0;
};

struct Target {
  std::string_view name;
  std::function<Reach(View input)> run;
  // With `few`, only enough of them to reach a fault.
  std::function<std::vector<Buffer>(bool few)> seeds;
};

// A file NAME_target.cpp makes one of these for the target NAME.
struct Registration {
  explicit Registration(Target target);
};

std::span<const Target> targets();

// A target whose inputs are records, and whose seeds are cut from captures.
Target capture_target(std::string_view name, events::Totals (*run)(const Input& input),
                      std::vector<Input> (*cut)(const test::Packets& sample),
                      std::vector<test::Packets> (*samples)(bool few));

// The high bits of a tag do to the newest packet what a capture point might.
void mishandle(test::Packets& packets, std::uint8_t tag);

}  // namespace t10pi::fuzz

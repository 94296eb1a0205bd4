#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "base/warning.h"
#include "dump/files.h"
#include "events/unit.h"
#include "units/format_override.h"

namespace t10pi::dump {

// How a dump is laid out, and how that is known.
struct Geometry {
  pi::Layout layout;  // Of tape blocks, the length alone.
  std::optional<pi::TapeMethod> tape_method;
  std::optional<pi::ProtectionType> type;
  std::uint64_t first_lba = 0;
  std::optional<std::uint64_t> first_ref_tag;  // Empty: the tags are not compared.

  events::Source source = events::Source::inferred;
  std::string_view basis;  // These two as in events::Unit.
  std::string_view first_lba_basis;
  std::vector<Warning> warnings;

  // The blocks that are checked, and reported, as one command.
  [[nodiscard]] std::uint64_t blocks_per_stretch() const;
  [[nodiscard]] events::Unit unit() const;
};

// Infers what `given` and `first_lba` leave open, and unpacks the files if they are compressed. Throws
// Unreadable if no layout fits, or several.
Geometry find_geometry(Files& files, const units::FormatOverride& given,
                       std::optional<std::uint64_t> first_lba);

// Whether guards or CRCs verify near the start of the files as they are.
bool shows_pi(Files& files, const units::FormatOverride& given = {});

}  // namespace t10pi::dump

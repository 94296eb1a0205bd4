#pragma once

#include <optional>

#include "dump/files.h"
#include "units/format_override.h"

namespace t10pi::dump {

// The data that one step of a search looks at.
inline constexpr std::uint64_t window_length = std::uint64_t{1} << 20U;

// What speaks for a layout, from the least to the most.
enum class Proof : std::uint8_t { escapes, tags, guards };

struct FoundLayout {
  pi::Layout layout;
  Proof proof = Proof::escapes;
  std::optional<pi::Layout> rival;  // Another that fits just as well.
};

// Tries every disk layout that `given` allows, on the first blocks that were ever written, but on no more
// than `most_windows` of the file.
std::optional<FoundLayout> search_layout(Files& files, const units::FormatOverride& given,
                                         std::uint64_t most_windows = UINT64_MAX);

// The layout that `given` describes, with the usual choice for what it leaves out. It has a block length.
pi::Layout usual_layout(const Files& files, const units::FormatOverride& given);

// The intervals of one window, each with its metadata.
struct Window {
  Window(Files& files, const pi::Layout& layout, std::uint64_t number);

  [[nodiscard]] std::size_t size() const { return bytes.size() / shape.wire_interval(); }
  [[nodiscard]] Bytes covered(std::size_t at) const;
  [[nodiscard]] pi::Tuple tuple(std::size_t at) const;

  pi::Layout shape;
  std::uint64_t first_index = 0;  // In intervals.
  Bytes bytes;
};

}  // namespace t10pi::dump

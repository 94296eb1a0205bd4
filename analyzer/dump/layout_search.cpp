#include "dump/layout_search.h"

#include <algorithm>
#include <tuple>

#include "pi/check.h"
#include "pi/guard.h"

namespace t10pi::dump {
namespace {

constexpr std::uint64_t enough_intervals = 48;
constexpr std::uint64_t most_windows_without_pi = 16;

template <typename Value>
std::vector<Value> given_or(const std::optional<Value>& given, std::initializer_list<Value> usual) {
  return given ? std::vector{*given} : std::vector(usual);
}

// The commonest come first.
std::vector<pi::Layout> candidate_layouts(const units::FormatOverride& given) {
  std::vector<pi::TupleFormat> formats;
  for (const std::uint16_t metadata : given_or<std::uint16_t>(given.metadata_length, {8, 16, 32, 64, 128})) {
    for (const std::uint8_t bits : given_or<std::uint8_t>(given.guard_bits, {16, 64, 32})) {
      for (const bool first : given_or<bool>(given.pi_first, {false, true})) {
        // A 32-bit guard leaves 80 bits for the tags, of which the reference tag can take only 64.
        pi::TupleFormat format{metadata, bits, static_cast<std::uint8_t>(bits == 32 ? 16 : 0), first};
        format.pi_first = first && metadata != format.size();
        if (format.legal() && std::ranges::count(formats, format) == 0) formats.push_back(format);
      }
    }
  }
  std::vector<pi::Layout> layouts;
  for (const pi::TupleFormat& format : formats) {
    for (const std::uint32_t length :
         given_or<std::uint32_t>(given.block_length, {512, 4096, 1024, 2048, 8192, 16384, 32768, 65536})) {
      const pi::Layout layout{length, given.intervals_per_block.value_or(1), format};
      if (layout.legal()) layouts.push_back(layout);
    }
  }
  return layouts;
}

// How one window fits one layout.
struct Fit {
  pi::Layout layout;
  bool sizes_fit = false;
  std::uint64_t intervals = 0;
  std::uint64_t escaped = 0;
  std::uint64_t tested = 0;          // Neither escaped nor all zeros.
  std::uint64_t good_guards = 0;     // Of those.
  std::uint64_t telling_guards = 0;  // Of those, the ones that are not zero.
  std::uint64_t steps = 0;           // Tags that count on from the one before.

  // Among so many layouts, one guard in a few dozen verifies by chance.
  [[nodiscard]] bool has_guards() const {
    return telling_guards >= 3 || (telling_guards != 0 && good_guards * 2 >= tested);
  }
  [[nodiscard]] bool has_tags() const { return steps != 0 && steps * 2 + 1 >= tested; }
  [[nodiscard]] bool is_blank() const { return intervals != 0 && tested == 0; }
  [[nodiscard]] auto rank() const {
    return std::tuple(has_guards() ? telling_guards : 0, has_tags(), sizes_fit, steps, good_guards == tested);
  }
};

Fit fit_of(Files& files, const pi::Layout& layout, std::uint64_t number) {
  const Window window(files, layout, number);
  Fit fit{.layout = layout, .sizes_fit = files.sizes_fit(layout), .intervals = window.size()};
  std::optional<std::uint64_t> last_base;
  for (std::size_t at = 0; at < window.size() && fit.tested < enough_intervals; ++at) {
    const pi::Tuple tuple = window.tuple(at);
    const bool escaped = tuple.app_tag == pi::Tuple::escape_app_tag;
    fit.escaped += escaped;
    if (escaped || (tuple == pi::Tuple{} && all_zero(window.covered(at)))) continue;
    ++fit.tested;
    const bool good = tuple.guard == pi::guard(layout.tuple, window.covered(at));
    fit.good_guards += good;
    fit.telling_guards += good && tuple.guard != 0;
    fit.steps += last_base == tuple.ref_tag - at;
    last_base = tuple.ref_tag - at;
  }
  return fit;
}

std::optional<FoundLayout> best_of(const std::vector<Fit>& fits) {
  const Fit& best = *std::ranges::max_element(fits, {}, &Fit::rank);
  if (!best.has_guards() && !best.has_tags()) return std::nullopt;
  FoundLayout found{best.layout, best.has_guards() ? Proof::guards : Proof::tags};
  const auto rival =
      std::ranges::find_if(fits, [&](const Fit& fit) { return &fit != &best && fit.rank() == best.rank(); });
  if (rival != fits.end()) found.rival = rival->layout;
  return found;
}

}  // namespace

Window::Window(Files& files, const pi::Layout& layout, std::uint64_t number) : shape(layout) {
  // The blocks that start in it.
  const std::uint64_t stride = files.stride(layout);
  const std::uint64_t first = (number * window_length + stride - 1) / stride;
  const std::uint64_t end = ((number + 1) * window_length + stride - 1) / stride;
  first_index = first * layout.intervals_per_block;
  bytes = files.blocks(layout, first, end - first);
}

Bytes Window::covered(std::size_t at) const {
  return bytes.subspan(at * shape.wire_interval(), shape.covered_length());
}

pi::Tuple Window::tuple(std::size_t at) const {
  return shape.tuple.read(bytes.subspan(at * shape.wire_interval() + shape.covered_length()));
}

std::optional<FoundLayout> search_layout(Files& files, const units::FormatOverride& given,
                                         std::uint64_t most_windows) {
  const std::vector<pi::Layout> layouts = candidate_layouts(given);
  if (!files.can_seek()) most_windows = std::min(most_windows, Files::most_held / window_length);
  std::optional<Fit> blank;  // The best account of the windows that hold no written block.
  std::uint64_t without_pi = 0;
  for (std::uint64_t number = 0; number < most_windows && without_pi < most_windows_without_pi; ++number) {
    if (layouts.empty() || files.data().at(number * window_length, 1).empty()) break;
    if (blank) {
      const Fit fit = fit_of(files, blank->layout, number);
      if (fit.tested == 0 && (fit.escaped == 0 || blank->escaped != 0)) continue;
    }

    std::vector<Fit> fits;
    fits.reserve(layouts.size());
    for (const pi::Layout& layout : layouts) fits.push_back(fit_of(files, layout, number));
    if (std::optional<FoundLayout> found = best_of(fits)) return found;
    const Fit& emptiest = *std::ranges::max_element(fits, {}, [](const Fit& fit) {
      return std::tuple(fit.is_blank(), fit.escaped != 0, fit.sizes_fit, fit.escaped);
    });
    const bool explains_more =
        emptiest.is_blank() && (!blank || (blank->escaped == 0 && emptiest.escaped != 0));
    if (explains_more) {
      blank = emptiest;
    } else {
      ++without_pi;
    }
  }
  if (!blank || blank->escaped == 0 || without_pi != 0) return std::nullopt;
  return FoundLayout{blank->layout, Proof::escapes};
}

pi::Layout usual_layout(const Files& files, const units::FormatOverride& given) {
  const std::vector<pi::Layout> layouts = candidate_layouts(given);
  if (layouts.empty()) files.fail("no format fits the options");
  const auto fitting =
      std::ranges::find_if(layouts, [&](const pi::Layout& layout) { return files.sizes_fit(layout); });
  return fitting != layouts.end() ? *fitting : layouts.front();
}

}  // namespace t10pi::dump

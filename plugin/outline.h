#pragma once

#include <fmt/core.h>

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "fields.h"
#include "frame_numbers.h"
#include "piece.h"

namespace t10pi::plugin {

// How much of a frame's tree somebody will look at.
enum class Detail : std::uint8_t {
  alerts,     // Only expert items and the Info column.
  commands,   // A filter or column names some field, but none that a good interval has.
  intervals,  // Every field.
  labels,     // And the text beside them.
};

struct Item {
  enum class Kind : std::uint8_t { field, heading, failing_heading, alert };

  Kind kind = Kind::field;
  Key key = Key::error;
  Alert alert = Alert::omitted;
  events::Severity severity = events::Severity::note;
  bool generated = false;
  std::uint32_t parent = 0;  // Items count from 1; 0 is the protocol's own.
  Highlight highlight;
  std::uint64_t number = 0;
  std::string text;    // A text or bytes value, or an alert's message.
  std::string label;   // In place of "Title: value".
  std::string remark;  // After it.
};

// A frame's tree as plain data. It is finished before Wireshark sees any of it, so that Wireshark's longjmp
// never crosses a C++ object.
struct Outline {
  Detail detail = Detail::alerts;
  const FrameNumbers* numbers = nullptr;
  std::vector<Item> items;
  std::vector<std::string> sources;  // The bytes of tuples that no one frame holds.
  std::string marks;                 // For the Info column: "bad guard, bad reference tag".
  bool error = false;

  void reset(Detail wanted);
  void mark(std::string_view phrase);
};

// An item of an outline, under which more can be added.
class Node {
 public:
  explicit Node(Outline& outline, std::uint32_t number = 0) : outline_(&outline), number_(number) {}

  // A value that the capture holds, and one that was worked out.
  Node wire(Key key, std::uint64_t value, Highlight highlight) const;
  Node wire(Key key, std::string_view value, Highlight highlight) const;
  Node derived(Key key, std::uint64_t value, Highlight highlight = {}) const;
  Node derived(Key key, std::string_view value) const;
  // Nothing for frame 0, or for one that a read filter dropped.
  void link(Key key, FrameNumber frame, Highlight highlight = {}) const;
  // Wireshark remembers apart whether failing headings are open, so that they can be the only ones.
  Node heading(bool failing = false, Highlight highlight = {}) const;
  // The whole text as the field's value, and wrapped over several lines as its label.
  void paragraph(Key key, std::string_view text) const;
  void alert(Alert alert, events::Severity severity, std::string message, std::string_view mark = {}) const;
  // Shows the item without the brackets of a derived value.
  Node plain() const;

  template <typename... Args>
  Node label(fmt::format_string<Args...> format, Args&&... args) const {
    if (labelled()) item().label += fmt::format(format, std::forward<Args>(args)...);
    return *this;
  }
  template <typename... Args>
  Node remark(fmt::format_string<Args...> format, Args&&... args) const {
    if (labelled()) item().remark += fmt::format(format, std::forward<Args>(args)...);
    return *this;
  }

  [[nodiscard]] bool labelled() const { return outline_->detail == Detail::labels; }
  [[nodiscard]] Outline& outline() const { return *outline_; }

 private:
  Node add(Item item) const;
  [[nodiscard]] Item& item() const { return outline_->items.at(number_ - 1); }

  Outline* outline_;
  std::uint32_t number_;
};

}  // namespace t10pi::plugin

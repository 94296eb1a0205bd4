#include "outline.h"

#include <utility>

namespace t10pi::plugin {
namespace {

// Wireshark cuts a label at 240 bytes, and its window shows fewer.
constexpr std::size_t line_width = 76;

std::string_view take_line(std::string_view& text) {
  std::size_t end = text.size() <= line_width ? text.size() : text.rfind(' ', line_width);
  if (end == std::string_view::npos) end = line_width;
  const std::string_view line = text.substr(0, end);
  text.remove_prefix(end);
  if (text.starts_with(' ')) text.remove_prefix(1);
  return line;
}

}  // namespace

void Outline::reset(Detail wanted) {
  detail = wanted;
  items.clear();
  sources.clear();
  marks.clear();
  error = false;
}

void Outline::mark(std::string_view phrase) {
  if ((", " + marks + ",").find(", " + std::string(phrase) + ",") != std::string::npos) return;
  if (!marks.empty()) marks += ", ";
  marks += phrase;
}

Node Node::add(Item item) const {
  item.parent = number_;
  outline_->items.push_back(std::move(item));
  return Node(*outline_, static_cast<std::uint32_t>(outline_->items.size()));
}

Node Node::wire(Key key, std::uint64_t value, Highlight highlight) const {
  return add({.key = key, .highlight = highlight, .number = value});
}

Node Node::wire(Key key, std::string_view value, Highlight highlight) const {
  return add({.key = key, .highlight = highlight, .text = std::string(value)});
}

Node Node::derived(Key key, std::uint64_t value, Highlight highlight) const {
  return add({.key = key, .generated = true, .highlight = highlight, .number = value});
}

Node Node::derived(Key key, std::string_view value) const {
  return add({.key = key, .generated = true, .text = std::string(value)});
}

void Node::link(Key key, FrameNumber frame, Highlight highlight) const {
  if (const std::uint32_t shown = outline_->numbers->shown_number(frame)) derived(key, shown, highlight);
}

Node Node::heading(bool failing, Highlight highlight) const {
  return add({.kind = failing ? Item::Kind::failing_heading : Item::Kind::heading, .highlight = highlight});
}

void Node::paragraph(Key key, std::string_view text) const {
  const Node field = wire(key, text, {});
  if (!labelled()) return;
  field.label("{}", take_line(text));
  while (!text.empty()) heading().label("{}", take_line(text));
}

void Node::alert(Alert alert, events::Severity severity, std::string message, std::string_view mark) const {
  add({.kind = Item::Kind::alert, .alert = alert, .severity = severity, .text = std::move(message)});
  if (!mark.empty()) outline_->mark(mark);
  if (severity == events::Severity::error) outline_->error = true;
}

Node Node::plain() const {
  item().generated = false;
  return *this;
}

}  // namespace t10pi::plugin

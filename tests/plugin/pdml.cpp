#include "plugin/pdml.h"

#include <sstream>
#include <stdexcept>

namespace t10pi::test {
namespace {

std::string attribute(const std::string& line, const std::string& name) {
  const std::string opening = " " + name + "=\"";
  const std::size_t found = line.find(opening);
  if (found == std::string::npos) return {};
  const std::size_t start = found + opening.size();
  return line.substr(start, line.find('"', start) - start);
}

Element element_of(const std::string& line, std::uint64_t frame) {
  const std::string offset = attribute(line, "pos");
  Element element{.frame = frame,
                  .name = attribute(line, "name"),
                  .label = attribute(line, "showname"),
                  .value = attribute(line, "show"),
                  .hex = attribute(line, "value"),
                  .offset = offset.empty() ? 0 : std::stoul(offset)};
  if (element.name.empty()) element.label = element.value;
  return element;
}

template <typename Test>
void collect(const Element& element, const Test& test, std::vector<const Element*>& found) {
  if (test(element)) found.push_back(&element);
  for (const Element& child : element.children) collect(child, test, found);
}

}  // namespace

std::vector<const Element*> Element::all(std::string_view field) const {
  std::vector<const Element*> found;
  collect(*this, [&](const Element& element) { return element.name == field; }, found);
  return found;
}

std::vector<const Element*> Element::holding(std::string_view field) const {
  std::vector<const Element*> found;
  collect(*this, [&](const Element& element) { return element.child(field) != nullptr; }, found);
  return found;
}

const Element& Element::first(std::string_view field) const {
  const std::vector<const Element*> found = all(field);
  if (found.empty()) throw std::runtime_error("no " + std::string(field) + " under \"" + label + "\"");
  return *found.front();
}

const Element* Element::child(std::string_view field) const {
  for (const Element& element : children) {
    if (element.name == field) return &element;
  }
  return nullptr;
}

// tshark prints one tag on each line.
Element parse_pdml(const std::string& text) {
  Element root;
  std::vector<Element*> open{&root};
  std::uint64_t frame = 0;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream >> std::ws, line);) {
    const bool inside = open.size() > 1;
    if (line.starts_with("<field name=\"num\"")) {
      frame = std::stoull(attribute(line, "show"));
    } else if (line.starts_with("<proto name=\"t10pi\"") || (inside && line.starts_with("<field"))) {
      Element& element = open.back()->children.emplace_back(element_of(line, frame));
      if (!line.ends_with("/>")) open.push_back(&element);
    } else if (inside && line.starts_with("</")) {
      open.pop_back();
    }
  }
  return root;
}

}  // namespace t10pi::test

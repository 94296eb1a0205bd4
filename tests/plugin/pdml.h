#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace t10pi::test {

// An item of the protocol tree, as `tshark -T pdml` prints it. The root's children are the frames' t10pi
// trees.
struct Element {
  std::uint64_t frame = 0;
  std::string name;  // Empty for a heading.
  std::string label;
  std::string value;
  std::string hex;  // The highlighted bytes.
  std::size_t offset = 0;
  std::vector<Element> children;

  [[nodiscard]] std::uint64_t number() const { return std::stoull(value, nullptr, 0); }
  // Fields by name, at any depth.
  [[nodiscard]] std::vector<const Element*> all(std::string_view field) const;
  [[nodiscard]] const Element& first(std::string_view field) const;  // Throws if there is none.
  // Those that have the field as a child, at any depth.
  [[nodiscard]] std::vector<const Element*> holding(std::string_view field) const;
  [[nodiscard]] const Element* child(std::string_view field) const;
};

Element parse_pdml(const std::string& text);

}  // namespace t10pi::test

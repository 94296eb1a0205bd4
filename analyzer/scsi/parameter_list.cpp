#include "scsi/parameter_list.h"

namespace t10pi::scsi {
namespace {

constexpr std::size_t scattered_entry_size = 32;  // The header's size too.
constexpr std::size_t unmap_header_size = 8;
constexpr std::size_t unmap_entry_size = 16;

block::Extent read_range(Bytes data, std::size_t at) { return {{be64(data, at)}, be32(data, at + 8)}; }

}  // namespace

std::uint64_t scattered_list_size(const block::Request& command) {
  return (std::uint64_t{command.scattered_ranges} + 1) * scattered_entry_size;
}

std::optional<std::vector<block::Extent>> parse_scattered_list(const block::Request& command, Bytes data) {
  const std::uint64_t end = scattered_list_size(command);
  if (data.size() < end) return std::nullopt;
  std::vector<block::Extent> ranges;
  for (std::size_t at = scattered_entry_size; at < end; at += scattered_entry_size) {
    block::Extent& range = ranges.emplace_back(read_range(data, at));
    if (command.has_tag_fields)
      range.tags = block::Tags{{be32(data, at + 12)}, be16(data, at + 16), be16(data, at + 18)};
  }
  return ranges;
}

std::optional<std::vector<block::Extent>> parse_unmap_list(Bytes data) {
  if (data.size() < unmap_header_size) return std::nullopt;
  const std::size_t end = unmap_header_size + be16(data, 2);
  if (data.size() < end) return std::nullopt;
  std::vector<block::Extent> ranges;
  for (std::size_t at = unmap_header_size; at + unmap_entry_size <= end; at += unmap_entry_size) {
    ranges.push_back(read_range(data, at));
  }
  return ranges;
}

}  // namespace t10pi::scsi

#include "nvme/ranges.h"

#include "block/request.h"

namespace t10pi::nvme {

std::optional<std::vector<Range>> deallocated_ranges(const Entry& entry, Bytes data) {
  constexpr std::size_t descriptor_size = 16;
  std::vector<Range> ranges;
  if (!entry.flag(11, 2)) return ranges;
  const std::size_t size = (entry.field(10, 7, 0) + 1) * descriptor_size;
  if (data.size() < size) return std::nullopt;
  for (std::size_t at = 0; at < size; at += descriptor_size)
    ranges.push_back(block::Extent{{le64(data, at + 8)}, le32(data, at + 4)}.lbas());
  return ranges;
}

std::optional<Range> copy_destination(const Entry& entry, Bytes data) {
  const std::uint32_t descriptor_format = entry.field(12, 11, 8);
  const std::size_t descriptor_size = descriptor_format % 2 == 0 ? 32 : 40;
  const std::size_t size = (entry.field(12, 7, 0) + 1) * descriptor_size;
  if (descriptor_format > 3 || data.size() < size) return std::nullopt;
  std::uint64_t blocks = 0;
  for (std::size_t at = 0; at < size; at += descriptor_size) blocks += le16(data, at + 16) + 1U;
  return block::Extent{{entry.lba()}, blocks}.lbas();
}

}  // namespace t10pi::nvme

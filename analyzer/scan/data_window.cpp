#include "scan/data_window.h"

#include <algorithm>

namespace t10pi::scan {

void DataWindow::add(std::uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    const auto [entry, fresh] = pages_.try_emplace(offset / page_size);
    if (fresh) by_age_.push_back(entry->first);
    Page& page = entry->second;
    const std::size_t start = offset % page_size;
    const std::size_t count = std::min(bytes.size(), page_size - start);
    for (std::size_t i = 0; i < count; ++i) {
      if (!page.present[start + i]) page.bytes[start + i] = bytes[i];
      page.present[start + i] = true;
    }
    offset += count;
    bytes = bytes.subspan(count);
  }
  for (; by_age_.size() > most_pages_; by_age_.pop_front()) pages_.erase(by_age_.front());
}

std::vector<std::uint8_t> DataWindow::copy(Range range) const {
  std::vector<std::uint8_t> bytes;
  bytes.reserve(std::min(range.size(), pages_.size() * page_size));
  for (std::uint64_t offset = range.begin; offset < range.end;) {
    const auto entry = pages_.find(offset / page_size);
    if (entry == pages_.end()) return {};
    for (std::size_t at = offset % page_size; at < page_size && offset < range.end; ++at, ++offset) {
      if (!entry->second.present[at]) return {};
      bytes.push_back(entry->second.bytes[at]);
    }
  }
  return bytes;
}

}  // namespace t10pi::scan

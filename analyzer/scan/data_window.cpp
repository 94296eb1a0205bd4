#include "scan/data_window.h"

#include <algorithm>

namespace t10pi::scan {

void DataWindow::add(std::uint64_t offset, Bytes bytes) {
  while (!bytes.empty()) {
    const auto [entry, is_new] = pages_.try_emplace(offset / page_size);
    if (is_new) by_age_.push_back(entry->first);
    Page& page = entry->second;
    const std::size_t start = offset % page_size;
    const std::size_t count = std::min(bytes.size(), page_size - start);
    page.present.add({start, start + count}, [&](Range fresh) {
      std::copy_n(&bytes[fresh.begin - start], fresh.size(), &page.bytes[fresh.begin]);
    });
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
    const std::size_t start = offset % page_size;
    const Bytes part =
        Bytes(entry->second.bytes).subspan(start, std::min(range.end - offset, page_size - start));
    if (!entry->second.present.missing({start, start + part.size()}).empty()) return {};
    bytes.insert(bytes.end(), part.begin(), part.end());
    offset += part.size();
  }
  return bytes;
}

}  // namespace t10pi::scan

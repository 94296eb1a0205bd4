#include "transport/rdma/iwarp/stream_window.h"

#include <algorithm>

namespace t10pi::transport::rdma::iwarp {

void StreamWindow::append(const Part& part) {
  const Chunk& chunk = part.chunk;
  if (!chunk.empty()) origins_.push_back({{end(), end() + chunk.size()}, chunk.seen, chunk.frame_offset});
  bytes_.insert(bytes_.end(), chunk.bytes.begin(), chunk.bytes.end());
  if (part.missing != 0)
    origins_.push_back({{end(), end() + part.missing}, chunk.seen, 0, true, part.snapped});
  bytes_.resize(bytes_.size() + part.missing);
  count_memory();
}

void StreamWindow::drop_before(std::uint64_t position) {
  origins_.erase(origins_.begin(), origins_.end() - std::ssize(origins_from(position)));
  bytes_.erase(bytes_.begin(),
               bytes_.begin() + static_cast<std::ptrdiff_t>(std::min(position, end()) - begin_));
  begin_ = position;
  count_memory();
}

void StreamWindow::release_spare_memory() {
  bytes_.shrink_to_fit();
  origins_.shrink_to_fit();
}

void StreamWindow::count_memory() {
  memory_.shrink(memory_.size());
  memory_.grow(bytes_.size() + origins_.size() * sizeof(Origin));
}

std::span<const StreamWindow::Origin> StreamWindow::origins_from(std::uint64_t position) const {
  return {std::ranges::upper_bound(origins_, position, {}, [](const Origin& each) { return each.range.end; }),
          origins_.end()};
}

void StreamWindow::add_parts(Range range, std::vector<Part>& parts) const {
  for (const Origin& origin : origins_from(range.begin)) {
    const Range shared = range.overlap(origin.range);
    if (shared.empty()) return;
    const auto skipped = static_cast<std::uint32_t>(shared.begin - origin.range.begin);
    parts.push_back(origin.is_missing
                        ? Part{{{}, origin.seen}, static_cast<std::uint32_t>(shared.size()), origin.snapped}
                        : Part{{bytes(shared), origin.seen, origin.frame_offset + skipped}});
  }
}

std::uint64_t StreamWindow::first_hole(Range range) const {
  for (const Origin& origin : origins_from(range.begin)) {
    if (origin.range.begin >= range.end) break;
    if (origin.is_missing) return std::max(origin.range.begin, range.begin);
  }
  return range.end;
}

}  // namespace t10pi::transport::rdma::iwarp

#include "scan/sparse_bytes.h"

#include <algorithm>

namespace t10pi::scan {

void SparseBytes::add(std::uint64_t offset, Bytes bytes) {
  if (bytes.empty()) return;
  constexpr std::size_t longest_piece = 65536;  // So that growing one never copies or wastes much.
  auto piece = pieces_.lower_bound(offset);
  if (piece != pieces_.begin()) --piece;
  if (piece == pieces_.end() || piece->first + piece->second.size() != offset ||
      piece->second.size() >= longest_piece) {
    piece = pieces_.try_emplace(offset).first;
  }
  piece->second.insert(piece->second.end(), bytes.begin(), bytes.end());
  size_ += bytes.size();
}

std::vector<Range> SparseBytes::runs() const {
  std::vector<Range> found;
  for (const auto& [offset, bytes] : pieces_) {
    if (found.empty() || found.back().end != offset) found.push_back({offset, offset});
    found.back().end += bytes.size();
  }
  return found;
}

std::vector<std::uint8_t> SparseBytes::copy(Range range) const {
  std::vector<std::uint8_t> copied(range.size());
  auto piece = pieces_.upper_bound(range.begin);
  if (piece != pieces_.begin()) --piece;
  for (; piece != pieces_.end() && piece->first < range.end; ++piece) {
    const auto& [offset, bytes] = *piece;
    const Range part = range.overlap({offset, offset + bytes.size()});
    if (!part.empty())
      std::copy_n(&bytes[part.begin - offset], part.size(), &copied[part.begin - range.begin]);
  }
  return copied;
}

std::uint64_t SparseBytes::memory() const {
  constexpr std::uint64_t piece_overhead = 96;
  return size_ + pieces_.size() * piece_overhead;
}

}  // namespace t10pi::scan

#include "transport/rdma/renumbering.h"

#include <algorithm>

#include "base/crc32.h"

namespace t10pi::transport::rdma {
namespace {

// InfiniBand's VCRC, without the constants that cancel out of a difference.
std::uint32_t link_crc(Bytes bytes) {
  std::uint32_t crc = 0;
  for (const std::uint8_t byte : bytes) {
    crc ^= byte;
    for (int step = 0; step < 8; ++step) crc = crc >> 1U ^ ((crc & 1U) != 0 ? 0xD008U : 0U);
  }
  return crc;
}

// All three CRCs are stored with the low byte first.
void flip_bits(std::span<std::uint8_t> field, std::uint32_t mask) {
  for (std::size_t at = 0; at < field.size(); ++at) field[at] ^= static_cast<std::uint8_t>(mask >> (8 * at));
}

}  // namespace

void Renumbering::keep(const Numbering& numbering) {
  if (!numbering.taken.empty()) counters_[numbering.counter].taken.push_back(numbering.taken);
}

std::uint64_t Renumbering::rank(const Numbering& numbering) {
  auto& [taken, runs] = counters_[numbering.counter];
  std::ranges::sort(taken, {}, &Range::begin);
  for (const Range range : taken) {
    if (!runs.empty() && range.begin <= runs.back().indexes.end) {
      runs.back().indexes.end = std::max(runs.back().indexes.end, range.end);
    } else {
      runs.push_back({range, runs.empty() ? 0 : runs.back().before + runs.back().indexes.size()});
    }
  }
  taken.clear();
  const auto next =
      std::ranges::upper_bound(runs, numbering.index, {}, [](const Run& run) { return run.indexes.begin; });
  if (next == runs.begin()) return 0;
  const Run& run = *std::prev(next);
  return run.before + std::min(numbering.index, run.indexes.end) - run.indexes.begin;
}

void Renumbering::renumber(const Numbering& numbering, std::span<std::uint8_t> bytes) {
  if (bytes.size() < numbering.at + std::size_t{4}) return;
  const std::span<std::uint8_t> rest = bytes.subspan(numbering.at);
  const std::vector<std::uint8_t> old(rest.begin(), rest.end());
  const bool is_iwarp = numbering.framing == Framing::iwarp;
  const std::uint64_t number = numbering.origin + rank(numbering);
  for (std::size_t at = is_iwarp ? 0 : 1; at < 4; ++at)
    rest[at] = static_cast<std::uint8_t>(number >> (8 * (3 - at)));

  // A CRC is linear, so its change follows from the bytes after the first that changed.
  const auto mend = [&](std::size_t at, std::size_t size, auto crc) {
    if (at + size > rest.size()) return;
    flip_bits(rest.subspan(at, size), crc(Bytes(old).first(at)) ^ crc(rest.first(at)));
  };
  if (numbering.crc_at == 0) return;
  const std::size_t crc_at = numbering.crc_at - numbering.at;
  mend(crc_at, 4, [is_iwarp](Bytes covered) { return is_iwarp ? crc32c(0, covered) : crc32(0, covered); });
  if (numbering.framing == Framing::infiniband) mend(crc_at + 4, 2, link_crc);
}

}  // namespace t10pi::transport::rdma

#include "ledger/recent.h"

#include <algorithm>

namespace t10pi::ledger {
namespace {

constexpr std::size_t most_erasures = 64;
constexpr std::size_t most_tagged = 256;
constexpr std::size_t most_lbas_of_a_tag = 8;

}  // namespace

void Recent::note_failure(events::CommandNumber number) {
  auto* entry = std::ranges::find(commands_, number, &Entry::number);
  if (entry != commands_.end()) entry->failed = true;
}

std::vector<causes::Neighbour> Recent::leading_up_to(pi::Lba lba) const {
  std::vector<causes::Neighbour> neighbours;
  while (true) {
    const Entry* newest = nullptr;
    for (const Entry& entry : commands_) {
      if (!entry.lbas.empty() && entry.lbas.end == lba.value &&
          (newest == nullptr || entry.number > newest->number))
        newest = &entry;
    }
    if (newest == nullptr) return neighbours;
    neighbours.push_back({newest->lbas.size(), newest->number, newest->failed});
    lba = {newest->lbas.begin};
  }
}

void Recent::add_tagged(Range lbas, std::uint64_t first_ref_tag) {
  if (tagged_.size() < most_tagged) tagged_.emplace_back();
  tagged_[next_tagged_++ % most_tagged] = {lbas, first_ref_tag};
}

std::vector<pi::Lba> Recent::lbas_tagged(std::uint64_t ref_tag, const pi::Layout& layout) const {
  std::vector<pi::Lba> lbas;
  for (const Tagged& write : tagged_) {
    const std::uint64_t block =
        layout.tuple.ref_tag({ref_tag - write.first_ref_tag}) / layout.intervals_per_block;
    if (block < write.lbas.size() && lbas.size() < most_lbas_of_a_tag)
      lbas.push_back({write.lbas.begin + block});
  }
  return lbas;
}

void Recent::add(const Erasure& erasure) {
  if (erasures_.size() == most_erasures) erasures_.erase(erasures_.begin());
  erasures_.push_back(erasure);
}

// Of an erasure that the write cuts in two, the larger part is remembered.
void Recent::note_write(Range lbas) {
  for (Erasure& erasure : erasures_) {
    const Range overlap = erasure.lbas.overlap(lbas);
    if (overlap.empty()) continue;
    const Range before{erasure.lbas.begin, overlap.begin};
    const Range after{overlap.end, erasure.lbas.end};
    erasure.lbas = before.size() > after.size() ? before : after;
  }
  std::erase_if(erasures_, [](const Erasure& erasure) { return erasure.lbas.empty(); });
}

const Recent::Erasure* Recent::erasure_of(Range lbas) const {
  const auto found = std::find_if(erasures_.rbegin(), erasures_.rend(), [&](const Erasure& erasure) {
    return !erasure.lbas.overlap(lbas).empty();
  });
  return found != erasures_.rend() ? &*found : nullptr;
}

}  // namespace t10pi::ledger

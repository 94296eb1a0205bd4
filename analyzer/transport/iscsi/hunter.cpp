#include "transport/iscsi/hunter.h"

#include <algorithm>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t most_chains = 48;
// From one header to the next, a counter moves by at most a queue's worth of commands.
constexpr std::uint32_t counter_step = 4096;

}  // namespace

void Hunter::restart(std::uint64_t offset, Bytes before) {
  chains_.clear();
  window_.assign(before.begin(), before.end());
  window_offset_ = offset - before.size();
}

void Hunter::scan(const Chunk& segment) {
  std::vector<std::uint8_t> bytes = std::move(window_);
  const std::size_t segment_start = bytes.size();
  bytes.insert(bytes.end(), segment.bytes.begin(), segment.bytes.end());
  std::size_t at = 0;
  for (; at + header_size <= bytes.size(); ++at) {
    if (!may_begin_header(bytes[at], bytes[at + 1])) continue;
    const Header header{Bytes(bytes).subspan(at, header_size)};
    if (header.is_convincing()) follow(header, window_offset_ + at, at == segment_start, segment.seen);
  }
  window_.assign(bytes.begin() + static_cast<std::ptrdiff_t>(at), bytes.end());
  window_offset_ += at;
  chains_.erase(chains_.begin(), chains_.lower_bound(window_offset_));

  // A full segment ends wherever the MSS falls; a short one ends where the sender had no more to say.
  const auto aligned = chains_.find(window_offset_ + window_.size());
  if (aligned != chains_.end()) {
    Chain& chain = aligned->second;
    chain.aligned_ends += segment.size() < longest_segment_ || chain.last_starts_segment;
  }
  longest_segment_ = std::max(longest_segment_, segment.size());
}

void Hunter::follow(Header header, std::uint64_t offset, bool starts_segment, Moment seen) {
  chains_.erase(chains_.begin(), chains_.lower_bound(offset));
  Chain chain{.start = offset, .first_seen = seen, .starts_segment = starts_segment};
  std::ranges::copy(header.bytes, chain.first_header.begin());
  if (const auto before = chains_.extract(offset)) {
    const Chain& earlier = before.mapped();
    if (earlier.header().from_initiator() == header.from_initiator() &&
        earlier.counters.leads_to(header.counters(), counter_step, counter_step)) {
      chain = earlier;
      ++chain.headers;
    }
  }
  chain.counters.update(header.counters());
  chain.last_starts_segment = starts_segment;

  // Whether digests are in use is not known here, so the next header is due at each possible place.
  const std::uint64_t end = offset + header_size + header.ahs_length() + header.padded_data_length();
  const std::uint64_t most_digests = header.data_length() != 0 ? 2 : 1;
  for (std::uint64_t digests = 0; digests <= most_digests; ++digests) {
    const auto [slot, is_new] = chains_.try_emplace(end + digests * digest_size, chain);
    if (!is_new && chain.start < slot->second.start) slot->second = chain;
  }
  while (chains_.size() > most_chains) {
    chains_.erase(std::ranges::min_element(
        chains_, {}, [](const auto& entry) { return std::pair{entry.second.headers, ~entry.first}; }));
  }
}

void Hunter::abandon_chains_before(std::uint64_t offset) {
  std::erase_if(chains_, [&](const auto& entry) { return entry.second.start < offset; });
}

bool Hunter::has_chain_before(std::uint64_t offset) const {
  return std::ranges::any_of(chains_, [&](const auto& entry) { return entry.second.start < offset; });
}

}  // namespace t10pi::transport::iscsi

#include "transport/nvmeof/pdu_search.h"

#include <algorithm>

namespace t10pi::transport::nvmeof {
namespace {

enum class HeaderFit : std::uint8_t { no, cut_short, yes };

HeaderFit header_fit(Bytes bytes) {
  const Pdu pdu{bytes};
  if (!pdu.is_possible()) return HeaderFit::no;
  if (bytes.size() < Pdu::common_size || bytes.size() < pdu.header_size()) return HeaderFit::cut_short;
  return pdu.is_convincing() && !pdu.has_wrong_digest() ? HeaderFit::yes : HeaderFit::no;
}

}  // namespace

bool begins_with_pdu(Bytes segment) { return !segment.empty() && header_fit(segment) == HeaderFit::yes; }

void PduSearch::restart(std::uint64_t offset) {
  runs_.clear();
  window_.clear();
  window_offset_ = offset;
}

void PduSearch::scan(Bytes segment, std::optional<bool> from_host) {
  segment_offset_ = window_offset_ + window_.size();
  window_.insert(window_.end(), segment.begin(), segment.end());
  const Bytes bytes = window_;
  std::size_t at = 0;
  for (; at < bytes.size(); ++at) {
    if (at + 2 < bytes.size() && !is_pdu_header_length(bytes[at + 2])) continue;
    const Pdu pdu{bytes.subspan(at)};
    const HeaderFit fit = from_host == !pdu.from_host() ? HeaderFit::no : header_fit(pdu.bytes);
    if (fit == HeaderFit::cut_short) break;
    if (fit == HeaderFit::yes) follow(pdu, window_offset_ + at);
  }
  window_ = std::vector(window_.begin() + static_cast<std::ptrdiff_t>(at), window_.end());
  window_offset_ += at;
  std::erase_if(runs_, [&](const PduRun& run) { return run.next_due < window_offset_; });

  // A full segment ends wherever the MSS falls; a short one ends where the sender had no more to say.
  for (PduRun& run : runs_) {
    if (run.next_due != segment_offset_ + segment.size()) continue;
    ++run.segment_ends;
    run.ended_at_pause |=
        segment.size() < longest_segment_ || (run.starts_segment && run.start == run.last_start);
  }
  note_segment(segment.size());
}

void PduSearch::follow(Pdu pdu, std::uint64_t offset) {
  constexpr std::size_t most_runs = 48;
  auto run = std::ranges::find_if(runs_, [&](const PduRun& each) {
    return each.next_due == offset && each.first().from_host() == pdu.from_host();
  });
  if (run == runs_.end()) {
    std::erase_if(runs_, [&](const PduRun& each) { return each.next_due <= offset; });
    // A true PDU begins before any that its data imitates, but may follow those of the PDU before it.
    if (runs_.size() == most_runs) runs_.erase(runs_.begin() + most_runs / 2);
    run = runs_.insert(runs_.end(), {.start = offset, .starts_segment = offset == segment_offset_});
    std::ranges::copy(pdu.bytes.first(run->first_header.size()), run->first_header.begin());
  }
  run->last_start = offset;
  run->next_due = offset + pdu.size();
}

void PduSearch::abandon_before(std::uint64_t offset) {
  std::erase_if(runs_, [&](const PduRun& run) { return run.start < offset; });
  if (window_offset_ >= offset) return;
  window_.erase(window_.begin(), window_.begin() + static_cast<std::ptrdiff_t>(offset - window_offset_));
  window_offset_ = offset;
}

}  // namespace t10pi::transport::nvmeof

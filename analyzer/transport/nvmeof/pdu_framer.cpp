#include "transport/nvmeof/pdu_framer.h"

#include <algorithm>
#include <utility>

namespace t10pi::transport::nvmeof {
namespace {

constexpr std::size_t most_bytes_awaiting_proof = std::size_t{2} << 20U;
constexpr std::uint32_t segment_ends_as_proof = 3;
// In a stream that may be anything, only the starts of segments are looked at after this.
constexpr std::uint64_t most_bytes_searched_in_vain = std::uint64_t{128} << 10U;
// Stored PDUs cannot follow one another for longer than a block, as its metadata comes between.
constexpr std::uint64_t longest_imitation = 4096;

}  // namespace

PduFramer::PduFramer(FramerSink& sink, Budget& budget, bool on_nvme_port, bool wants_wire)
    : sink_(sink),
      lanes_{{{.parser = {0, sink, wants_wire}}, {.parser = {1, sink, wants_wire}}}},
      memory_(budget),
      on_nvme_port_(on_nvme_port) {}

void PduFramer::on_bytes(net::Side side, Chunk chunk) {
  if (chunk.empty()) return;
  Lane& lane = lanes_[side];
  if (!host_ && lane.starts_with_pdu && lane.received == 0 && !Pdu{chunk.bytes}.is_possible()) {
    ruled_out_ = true;
    return;
  }
  lane.received += chunk.size();
  if (!is_waiting() && !lane.searching) {
    lane.search.note_segment(chunk.size());
    if (parse(side, chunk, lane.received) || chunk.empty()) return;
  } else if (!is_worth_searching(lane, chunk.bytes)) {
    lane.skipped += chunk.size();
    lane.search.restart(lane.received);
    return;
  }
  lane.waiting.push_back({StoredChunk(chunk), ++arrivals_, lane.received - chunk.size(), lane.received});
  memory_.grow(lane.waiting.back().stored.footprint());
  drain(memory_.size() > most_bytes_awaiting_proof || memory_.exhausted());
}

bool PduFramer::is_worth_searching(const Lane& lane, Bytes segment) const {
  return host_ || on_nvme_port_ || is_waiting() || lane.skipped < most_bytes_searched_in_vain ||
         begins_with_pdu(segment);
}

void PduFramer::on_gap(net::Side side, const net::Gap& gap) {
  drain(true);
  Lane& lane = lanes_[side];
  lane.received += gap.length;
  if (!lane.searching && lane.parser.skip(gap)) return;
  start_search(side, lane.received);
  if (host_) sink_.on_framing_lost(side, gap.noticed, true);
}

void PduFramer::on_end(Moment when) {
  drain(true);
  if (!host_) return;
  report_skipped(0, when);
  report_skipped(1, when);
}

void PduFramer::drain(bool decide_now) {
  const auto arrival = [this](net::Side side) {
    return lanes_[side].waiting.empty() ? ~std::uint64_t{0} : lanes_[side].waiting.front().arrival;
  };
  while (is_waiting() && settle_front(arrival(0) < arrival(1) ? 0 : 1, decide_now)) {
  }
}

// Parses or discards the side's first waiting segment; false if it must wait for more evidence.
bool PduFramer::settle_front(net::Side side, bool decide_now) {
  Lane& lane = lanes_[side];
  Segment& segment = lane.waiting.front();
  if (lane.searching) {
    if (!lane.resume_at) search(side, decide_now);
    if (!lane.resume_at && lane.search.earliest() < segment.end) {
      if (!decide_now) return false;
      lane.search.abandon_before(segment.end);
    }
    const std::uint64_t first_wanted = std::min(lane.resume_at.value_or(segment.end), segment.end);
    lane.skipped += first_wanted - std::exchange(segment.begin, first_wanted);
    if (first_wanted < segment.end) {
      lane.searching = false;
      lane.resume_at.reset();
      lane.parser.restart(host_ == side);
      report_skipped(side, segment.unread().seen);
    }
  }
  if (Chunk rest = segment.unread(); !parse(side, rest, segment.end) && !rest.empty()) {
    segment.begin = segment.end - rest.size();
    return true;
  }
  lane.scanned -= std::min<std::size_t>(lane.scanned, 1);
  memory_.shrink(segment.stored.footprint());
  lane.waiting.pop_front();
  return true;
}

void PduFramer::search(net::Side side, bool decide_now) {
  Lane& lane = lanes_[side];
  while (!lane.resume_at && lane.scanned < lane.waiting.size()) {
    const auto from_host = host_ ? std::optional(host_ == side) : std::nullopt;
    lane.search.scan(lane.waiting[lane.scanned++].unread().bytes, from_host);
    choose(side, false);
  }
  if (!lane.resume_at && decide_now) choose(side, true);
}

void PduFramer::choose(net::Side side, bool decide_now) {
  Lane& lane = lanes_[side];
  for (const PduRun& run : lane.search.runs()) {
    const net::Side host = run.first().from_host() ? side : 1 - side;
    const bool is_proven = (run.start == 0 && lane.starts_with_pdu) || run.ended_at_pause ||
                           run.segment_ends >= segment_ends_as_proof;
    if (host_.value_or(host) != host || !(is_proven || (decide_now && is_best_guess(run)))) continue;
    host_ = host;
    lane.resume_at = run.start;
    return;
  }
}

// For when no more evidence will come: at a hole, at the end, or with too much waiting.
bool PduFramer::is_best_guess(const PduRun& run) const {
  if (run.last_start - run.start > longest_imitation) return true;
  if (!host_ && !on_nvme_port_) return run.starts_segment && run.last_start != run.start;
  return run.starts_segment || sink_.fits_a_command(run.first());
}

// False if framing was lost; `chunk` then holds the bytes to search.
bool PduFramer::parse(net::Side side, Chunk& chunk, std::uint64_t chunk_end) {
  if (lanes_[side].parser.feed(chunk)) return true;
  start_search(side, chunk_end - chunk.size());
  sink_.on_framing_lost(side, chunk.seen, false);
  return false;
}

void PduFramer::start_search(net::Side side, std::uint64_t offset) {
  Lane& lane = lanes_[side];
  lane.searching = true;
  lane.scanned = 0;
  lane.search.restart(offset);
}

void PduFramer::report_skipped(net::Side side, Moment seen) {
  if (lanes_[side].skipped != 0) sink_.on_bytes_skipped(side, std::exchange(lanes_[side].skipped, 0), seen);
}

}  // namespace t10pi::transport::nvmeof

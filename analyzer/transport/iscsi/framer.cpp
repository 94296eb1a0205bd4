#include "transport/iscsi/framer.h"

#include <algorithm>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t most_waiting_bytes = std::size_t{2} << 20U;
// The two ends' views of a counter differ by what is in flight.
constexpr std::uint32_t in_flight = 1024;
constexpr std::uint32_t aligned_ends_as_proof = 3;

// A lone header in the midst of a segment is what any sparse binary protocol holds now and then.
bool is_anchored(const Chain& chain) {
  return chain.starts_segment || chain.aligned_ends != 0 || chain.headers >= 2;
}

}  // namespace

PduFramer::PduFramer(FramingListener& listener, Budget& budget, bool on_iscsi_port, bool wants_wire)
    : listener_(listener),
      lanes_{{{0, digests_, listener, wants_wire}, {1, digests_, listener, wants_wire}}},
      memory_(budget),
      on_iscsi_port_(on_iscsi_port) {}

void PduFramer::on_bytes(net::Side side, Chunk chunk) {
  Lane& lane = lanes_[side];
  if (lane.starts_with_pdu && lane.received == 0 && !on_iscsi_port_ && !found_iscsi() && chunk.size() >= 2) {
    ruled_out_ = !may_begin_header(chunk.bytes[0], chunk.bytes[1]);
    if (ruled_out_) return;
  }
  lane.received += chunk.size();
  if (memory_.size() == 0 && !lane.hunting && parse(side, chunk, lane.received)) return;

  lane.waiting.push_back({StoredChunk(chunk), ++arrivals_, lane.received});
  if (lane.unscanned == lane.waiting.end()) --lane.unscanned;
  memory_.grow(lane.waiting.back().stored.footprint());
  drain(memory_.size() > most_waiting_bytes || memory_.exhausted());
}

void PduFramer::on_gap(net::Side side, const net::Gap& gap) {
  drain(true);
  Lane& lane = lanes_[side];
  lane.received += gap.length;
  if (!lane.hunting && lane.parser.skip(gap)) return;
  lane.unparsed += gap.length;
  start_hunt(side, lane.received, {});
  listener_.on_framing_lost(side, gap.noticed, true);
}

void PduFramer::on_end(Moment when) {
  drain(true);
  if (!found_iscsi()) return;
  for (Lane& lane : lanes_) report_skipped(lane, when);
}

void PduFramer::note_header(net::Side side, const Header& header) {
  lanes_[side].from_initiator = header.from_initiator();
  lanes_[side].counters.update(header.counters());
}

// False if framing was lost; `chunk` then holds the bytes to search.
bool PduFramer::parse(net::Side side, Chunk& chunk, std::uint64_t chunk_end) {
  Lane& lane = lanes_[side];
  lane.parser.feed(chunk);
  if (!lane.parser.lost_framing()) return true;
  digests_ = {};  // A wrong idea of them is the likeliest reason.
  start_hunt(side, chunk_end - chunk.size(), lane.parser.bytes_to_search());
  listener_.on_framing_lost(side, chunk.seen, false);
  return false;
}

void PduFramer::start_hunt(net::Side side, std::uint64_t offset, Bytes before) {
  Lane& lane = lanes_[side];
  lane.hunting = true;
  lane.hunter.restart(offset, before);
  lane.unscanned = lane.waiting.begin();
}

void PduFramer::drain(bool decide_now) {
  while (memory_.size() != 0) {
    const auto order = [this](net::Side side) {
      return lanes_[side].waiting.empty() ? ~std::uint64_t{0} : lanes_[side].waiting.front().order;
    };
    if (!settle_front(order(0) < order(1) ? 0 : 1, decide_now)) return;
  }
}

// Parses or discards the side's first waiting segment; false if it must wait for more evidence.
bool PduFramer::settle_front(net::Side side, bool decide_now) {
  Lane& lane = lanes_[side];
  Waiting& piece = lane.waiting.front();
  // The chain keeps its own copy of its first header, so a segment is needed only from that header's end.
  const std::uint64_t starts_in_reach = std::max(piece.end + 1, header_size) - header_size;
  if (lane.hunting && !lane.chosen) {
    search(side, decide_now);
    if (!lane.chosen && lane.hunter.has_chain_before(starts_in_reach)) {
      if (!decide_now) return false;
      lane.hunter.abandon_chains_before(starts_in_reach);
    }
  }
  if (lane.chosen && lane.chosen->start < starts_in_reach) resume_parsing(side, piece);

  Chunk rest = piece.stored.view().after(piece.consumed);
  if (lane.hunting) {
    lane.skipped += rest.size();
    lane.unparsed += rest.size();
  } else if (!parse(side, rest, piece.end)) {
    piece.consumed = piece.stored.size() - rest.size();
    return true;
  }
  if (lane.unscanned == lane.waiting.begin()) ++lane.unscanned;
  memory_.shrink(piece.stored.footprint());
  lane.waiting.pop_front();
  return true;
}

void PduFramer::search(net::Side side, bool decide_now) {
  // The two sides take turns as they did on the wire, as each may be the other's proof.
  const auto next_order = [this](net::Side each) {
    const Lane& lane = lanes_[each];
    const bool wanted = lane.hunting && !lane.chosen && lane.unscanned != lane.waiting.end();
    return wanted ? lane.unscanned->order : ~std::uint64_t{0};
  };
  choose(side, false);
  while (!lanes_[side].chosen && next_order(0) != next_order(1)) {
    const net::Side each = next_order(0) < next_order(1) ? 0 : 1;
    const Waiting& piece = *lanes_[each].unscanned++;
    lanes_[each].hunter.scan(piece.stored.view().after(piece.consumed));
    choose(each, false);
    choose(1 - each, false);
  }
  if (decide_now) choose(side, true);
}

void PduFramer::choose(net::Side side, bool decide_now) {
  Lane& lane = lanes_[side];
  if (!lane.hunting || lane.chosen) return;
  for (const auto& [due, chain] : lane.hunter.chains()) {
    // A true PDU begins before any that its data imitates.
    if (lane.chosen && lane.chosen->start <= chain.start) continue;
    if (is_proven(side, chain) || (decide_now && is_best_guess(side, chain))) lane.chosen = chain;
  }
}

bool PduFramer::is_proven(net::Side side, const Chain& chain) const {
  const bool aligned = chain.aligned_ends != 0;
  if (chain.start == 0 && lanes_[side].starts_with_pdu) return true;
  if (chain.header().is_login() && chain.starts_segment && aligned) return true;
  if (chain.aligned_ends >= aligned_ends_as_proof) return true;
  if (!found_iscsi()) return aligned && has_partner(side, chain, true);
  return fits_known_counters(side, chain) &&
         (aligned || (chain.starts_segment && listener_.continues_a_task(chain.header())));
}

// For when no more evidence will come: at a hole, at the end, or with too much waiting.
bool PduFramer::is_best_guess(net::Side side, const Chain& chain) const {
  const bool aligned = chain.aligned_ends != 0;
  if (!found_iscsi()) {
    return has_partner(side, chain, false) || (chain.starts_segment && on_iscsi_port_) ||
           (chain.headers >= 2 && (aligned || chain.starts_segment)) || chain.headers >= 16;
  }
  if (!fits_known_counters(side, chain)) return chain.headers >= 2 && chain.aligned_ends >= 2;
  return chain.starts_segment || chain.headers >= 2 || listener_.continues_a_task(chain.header());
}

bool PduFramer::fits_known_counters(net::Side side, const Chain& chain) const {
  const Lane& lane = lanes_[side];
  const Lane& other = lanes_[1 - side];
  const Header header = chain.header();
  if (lane.from_initiator == !header.from_initiator() || other.from_initiator == header.from_initiator())
    return false;
  // A side's own counters never go back, which rules out a recording of this very connection. An immediate
  // command shows the number of the next one, and so may be one ahead.
  const std::uint64_t ahead = in_flight + (lane.unparsed + other.unparsed) / header_size;
  const Counters counters = header.counters();
  const bool in_order = lane.counters.leads_to(counters, header.is_data() ? in_flight : 1, ahead);
  return lane.from_initiator ? in_order : other.counters.leads_to(counters, in_flight, ahead);
}

// Whether the other side has a chain from the opposite end that counts alike.
bool PduFramer::has_partner(net::Side side, const Chain& chain, bool aligned_only) const {
  const auto answers = [&](const Chain& other) {
    return other.header().from_initiator() != chain.header().from_initiator() &&
           (aligned_only ? other.aligned_ends != 0 : is_anchored(chain) || is_anchored(other)) &&
           chain.counters.leads_to(other.counters, in_flight, in_flight);
  };
  const Lane& other = lanes_[1 - side];
  if (other.chosen) return answers(*other.chosen);
  return std::ranges::any_of(other.hunter.chains(), [&](const auto& entry) { return answers(entry.second); });
}

void PduFramer::resume_parsing(net::Side side, Waiting& piece) {
  Lane& lane = lanes_[side];
  const Chain chain = *std::exchange(lane.chosen, std::nullopt);
  const std::uint64_t unread = piece.stored.size() - piece.consumed;
  const std::uint64_t after_header = piece.end - (chain.start + header_size);
  const std::uint64_t passed = lane.skipped + unread - after_header;
  lane.skipped = passed - std::min(passed, header_size);
  piece.consumed = piece.stored.size() - after_header;

  lane.hunting = false;
  lane.unparsed = 0;
  lane.hunter.restart(0);
  lane.parser.restart();
  report_skipped(lane, chain.first_seen);
  if (piece.consumed >= header_size) {
    piece.consumed -= header_size;  // Parsed where it lies, so that its place is known.
    return;
  }
  for (const Bytes part : {Bytes(chain.first_header).first(1), Bytes(chain.first_header).subspan(1)}) {
    Chunk header_part{part, chain.first_seen};
    lane.parser.feed(header_part);
  }
}

void PduFramer::report_skipped(Lane& lane, Moment seen) {
  if (lane.skipped != 0) listener_.on_bytes_skipped(std::exchange(lane.skipped, 0), seen);
}

}  // namespace t10pi::transport::iscsi

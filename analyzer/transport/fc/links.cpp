#include "transport/fc/links.h"

#include <fmt/core.h>

#include <algorithm>
#include <tuple>

namespace t10pi::transport::fc {
namespace {

constexpr std::size_t most_places = 16;  // For one pair of port IDs, among which the other half is sought.

std::uint64_t two_words(std::uint32_t high, std::uint32_t low) { return std::uint64_t{high} << 32U | low; }
std::uint32_t high_word(std::uint64_t words) { return static_cast<std::uint32_t>(words >> 32U); }
std::uint32_t low_word(std::uint64_t words) { return static_cast<std::uint32_t>(words); }

PairKey key_of(const Link& link) { return {two_words(link.tap, link.fabric), link.ports}; }

// VLAN offloading can leave one direction, or one of two mirrored copies, without its tag.
bool may_be_one_fabric(std::uint32_t first, std::uint32_t second) {
  return first == second || first == 0 || second == 0;
}

std::string port_name_text(std::uint64_t name) {
  std::string text;
  for (int shift = 56; shift >= 0; shift -= 8) text += fmt::format("{:02x}:", name >> shift & 0xFFU);
  text.pop_back();
  return text;
}

}  // namespace

Link& Links::link_for(const RawFrame& raw, const Frame& frame) {
  const std::uint64_t ports = frame.from_responder ? two_words(frame.destination, frame.source)
                                                   : two_words(frame.source, frame.destination);
  Link* link = find({frame.fabric, raw.tap, ports, frame.from_responder, frame.originator_id});
  if (link == nullptr) {
    const std::uint64_t place = two_words(raw.tap, frame.fabric);
    std::vector<std::uint64_t>* places = places_.find(ports);
    if (places == nullptr) places = &places_.emplace(ports);
    std::erase(*places, place);
    places->insert(places->begin(), place);
    places->resize(std::min(places->size(), most_places));
    places_.trim(limits::connections);
    links_.trim(limits::connections - 1);
    link = &links_.emplace(
        {place, ports},
        Link{{.id = context_.new_id(), .protocol = raw.carrier}, frame.fabric, raw.tap, ports});
  }
  if (link->tap == raw.tap) link->heard_on_tap[frame.from_responder ? 1 : 0] = true;
  return *link;
}

Link* Links::find(const Sighting& seen) {
  Link* own = links_.find({two_words(seen.tap, seen.fabric), seen.ports});
  if (own != nullptr && (own->heard_on_tap[0] || !seen.from_responder)) return own;
  const std::vector<std::uint64_t>* places = places_.find(seen.ports);
  if (places == nullptr) return own;
  for (const std::uint64_t place : *places) {
    if (own == nullptr && high_word(place) == seen.tap && may_be_one_fabric(low_word(place), seen.fabric)) {
      own = links_.find({place, seen.ports});
    }
  }
  if (!seen.from_responder || (own != nullptr && own->heard_on_tap[0])) return own;

  Link* other = find_other_half(seen, *places);
  if (other == nullptr) return own;
  if (own != nullptr) links_.erase(key_of(*own));  // It has had only frames without a command.
  other->return_tap = seen.tap;
  return other;
}

// For a responder's frame on a tap that has never shown the originator.
Link* Links::find_other_half(const Sighting& seen, const std::vector<std::uint64_t>& places) {
  const auto merit = [&](const Link& link) {
    const bool awaits_it =
        link.login_exchange == seen.exchange || exchanges_.find(link.nexus.id, seen.exchange) != nullptr;
    // The two interfaces of a tap are usually neighbours.
    return std::tuple{awaits_it, ~(link.tap ^ seen.tap)};
  };
  Link* best = nullptr;
  for (const std::uint64_t place : places) {
    Link* link = may_be_one_fabric(low_word(place), seen.fabric) ? links_.find({place, seen.ports}) : nullptr;
    if (link == nullptr || !link->heard_on_tap[0] || link->heard_on_tap[1]) continue;
    if (link->return_tap == seen.tap) return link;
    if (!link->return_tap && (best == nullptr || merit(*best) < merit(*link))) best = link;
  }
  return best;
}

void Links::log_out(const RawFrame& raw, const Frame& frame) {
  for (const bool sender_responds : {false, true}) {
    const std::uint64_t ports = sender_responds ? two_words(frame.destination, frame.source)
                                                : two_words(frame.source, frame.destination);
    const Link* link = find({frame.fabric, raw.tap, ports, sender_responds, frame.originator_id});
    if (link == nullptr) continue;
    exchanges_.end_all(link->nexus.id, std::nullopt, {});
    if (!link->nexus.initiator.empty()) context_.listener.on_logout(link->nexus.id, frame.payload.seen);
    links_.erase(key_of(*link));
  }
}

void Links::note_name(const Link& link, const RawFrame& raw, const Frame& frame, std::uint64_t name) {
  const std::uint64_t first_place = key_of(link).first;
  const std::uint64_t place = two_words(raw.tap, frame.fabric);
  // Commands may come from either port, and so on the tap of either.
  if (const std::uint64_t* known =
          frame.from_responder ? port_names_.find({first_place, frame.destination}) : nullptr) {
    const std::uint64_t originators_name = *known;
    port_names_.emplace({place, frame.destination}, originators_name);
  }
  port_names_.emplace({first_place, frame.source}, name);
  port_names_.emplace({place, frame.source}, name);
  port_names_.trim(limits::connections);
}

void Links::name_ports(Link& link) {
  const auto name_of = [&](std::uint32_t id) {
    const std::uint64_t* name = port_names_.find({key_of(link).first, id});
    return name != nullptr ? std::optional(port_name_text(*name)) : std::nullopt;
  };
  const auto initiator = name_of(high_word(link.ports));
  const auto target = name_of(low_word(link.ports));
  link.nexus.initiator = initiator.value_or(port_id_text(high_word(link.ports)));
  link.nexus.target = target.value_or(port_id_text(low_word(link.ports)));
  link.nexus.named = initiator && target;
}

void Links::finish() {
  for (; !links_.empty(); links_.erase(links_.oldest().first)) {
    const Link& link = links_.oldest().second;
    const auto& [from_initiator, from_target] = link.last_fcp;
    if (from_initiator.has_value() == from_target.has_value()) continue;
    context_.listener.on_warning(
        {WarningKind::one_direction, from_initiator ? *from_initiator : *from_target,
         fmt::format("The capture has frames from port {}, but none in return; mirror both directions.",
                     port_id_text(from_initiator ? high_word(link.ports) : low_word(link.ports)))});
  }
}

}  // namespace t10pi::transport::fc

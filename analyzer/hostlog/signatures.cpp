#include "hostlog/signatures.h"

#include <algorithm>
#include <map>
#include <tuple>

#include "causes/signature.h"

namespace t10pi::hostlog {
namespace {

using causes::Cause;
namespace signature = causes::signature;

// The events that tell of one bad value in one block: reading it again is no further evidence.
struct BadValue {
  causes::Failure failure;
  std::vector<Event*> events;
  bool is_explained = false;
};

causes::Failure failure_of(const Event& event) {
  causes::Failure failure;
  failure.lba = {event.lba.value_or(0)};
  failure.wrong.guard = !event.guard_passed;
  if (event.tuple_is_zero == false) failure.tuple.app_tag = 1;
  if (event.kind == Kind::guard) {
    failure.tuple.guard = *event.actual;
    failure.expected.guard = event.expected.value_or(0);
    if (event.expected == 0U) failure.shape = check::DataShape::zeros;
  } else {
    failure.tuple.ref_tag = *event.actual;
    failure.expected.ref_tag = event.expected;
    failure.wrong.ref_tag = true;
  }
  return failure;
}

// The wrong values of one field on one device, which the signatures see as the failures of one command.
class Field {
 public:
  Field(std::span<Event* const> events, Kind kind) {
    std::map<std::tuple<std::uint64_t, std::optional<std::uint64_t>, std::uint64_t>, std::size_t> places;
    for (Event* event : events) {
      if (event->kind != kind || !event->actual || event->actual == event->expected) continue;
      const std::uint64_t where = event->position ? event->position->value : event->lba.value_or(0);
      const auto [place, is_new] =
          places.try_emplace({where, event->expected, *event->actual}, values_.size());
      if (is_new) values_.push_back({failure_of(*event)});
      values_[place->second].events.push_back(event);
      around_.is_write = around_.is_write || event->is_write();
      around_.layout.block_length = event->block_length.value_or(sector_length);
      around_.layout.tuple = event->tuple_format();
    }
    around_.checked = values_.size();
  }

  [[nodiscard]] const pi::TupleFormat& format() const { return around_.layout.tuple; }

  // Tries the rule on those unexplained values that `picks` accepts. True if it explains any.
  template <typename Picks>
  bool apply(Cause cause, signature::Rule* rule, Picks picks, std::string_view evidence = {}) {
    std::vector<const causes::Failure*> open;
    std::map<const causes::Failure*, BadValue*> owners;
    for (BadValue& value : values_) {
      if (value.is_explained || !picks(value.failure)) continue;
      open.push_back(&value.failure);
      owners[&value.failure] = &value;
    }
    if (open.empty()) return false;
    causes::Circumstances around = around_;
    around.checked = open.size();
    around.first_lba = open.front()->lba;
    const signature::Match match = rule(open, around);
    for (const signature::Hit& hit : match.hits) {
      BadValue& value = *owners.at(hit.failure);
      value.is_explained = true;
      for (Event* event : value.events) {
        event->cause = cause;
        event->evidence = evidence.empty() ? match.evidence : std::string(evidence);
      }
    }
    return !match.hits.empty();
  }

  // Tries the rule on the unexplained values that share a key, if they are most of them.
  template <typename Key>
  void apply_to_majority(Cause cause, signature::Rule* rule, Key key) {
    std::map<std::optional<std::uint64_t>, std::size_t> counts;
    std::size_t open = 0;
    for (const BadValue& value : values_) {
      if (value.is_explained) continue;
      ++counts[key(value.failure)];
      ++open;
    }
    for (const auto& [shared, count] : counts) {
      if (!shared || count * 2 <= open) continue;
      apply(cause, rule,
            [&key, wanted = shared](const causes::Failure& failure) { return key(failure) == wanted; });
    }
  }

 private:
  std::vector<BadValue> values_;
  causes::Circumstances around_;
};

void explain_device(std::span<Event* const> events) {
  const auto any = [](const causes::Failure&) { return true; };
  Field guards(events, Kind::guard);
  const bool zeroed =
      guards.apply(Cause::zeroed_pi, signature::zeroed_pi, any,
                   "The stored guard is zero: the PI was never filled in, or was lost. A dump shows "
                   "whether the tags are zero too.");
  guards.apply(Cause::guard_not_generated, signature::guard_not_generated, any);
  guards.apply(Cause::byte_swapped, signature::byte_swapped, any);
  guards.apply(Cause::crc_parameters, signature::crc_parameters, any);
  guards.apply(Cause::stale_pi, signature::stale_pi, any);

  using Number = std::optional<std::uint64_t>;
  Field tags(events, Kind::ref_tag);
  const auto has_pair = [](const causes::Failure& failure) { return failure.expected.ref_tag.has_value(); };
  const auto try_zeroed = [&] {
    tags.apply(
        Cause::zeroed_pi, signature::zeroed_pi, any,
        "The stored reference tag is zero. Blocks of zeros fail so when their PI was never filled in, since "
        "a guard of zero is right for them.");
  };
  if (zeroed) try_zeroed();
  tags.apply(Cause::tag_byte_order, signature::tag_byte_order, has_pair);
  tags.apply(Cause::sector_units, signature::sector_units, has_pair);
  tags.apply_to_majority(Cause::constant_tag, signature::constant_tag,
                         [](const causes::Failure& failure) -> Number { return failure.tuple.ref_tag; });
  tags.apply_to_majority(
      Cause::constant_offset, signature::constant_offset, [&](const causes::Failure& failure) {
        return has_pair(failure)
                   ? Number(static_cast<std::uint64_t>(causes::tag_offset(failure, tags.format())))
                   : Number();
      });
  try_zeroed();
}

bool is_explained_with(std::uint32_t block_length, std::span<Event* const> events) {
  std::vector<Event> copies;
  std::vector<Event*> pointers;
  copies.reserve(events.size());
  for (const Event* event : events) {
    if (!event->actual) continue;
    pointers.push_back(&copies.emplace_back(*event));
    copies.back().block_length = block_length;
    copies.back().locate();
  }
  explain_device(pointers);
  return std::ranges::all_of(copies, [](const Event& event) { return event.cause.has_value(); });
}

void infer_block_length(std::span<Event* const> events) {
  constexpr std::uint32_t long_block = 4096;
  const bool fits_short = is_explained_with(sector_length, events);
  if (fits_short == is_explained_with(long_block, events)) return;
  for (Event* event : events) {
    event->block_length = fits_short ? sector_length : long_block;
    event->locate();
  }
}

void explain_alone(Event& event) {
  if (event.is_digest()) {
    event.cause = Cause::transit_damage;
    event.evidence =
        "The transport's own digest failed, so the bytes changed between the sender's digest and the "
        "receiver's. It is no fault of the stored PI.";
  } else if (event.expected && event.actual == signature::reversed(*event.expected, 32)) {
    event.cause = Cause::byte_swapped;
    event.evidence = "The CRC is the right one with its bytes reversed.";
  }
}

}  // namespace

void find_causes(std::span<Event> events) {
  std::map<std::tuple<std::string_view, std::optional<std::uint32_t>, unsigned>, std::vector<Event*>> devices;
  for (Event& event : events) {
    if (event.is_digest() || event.kind == Kind::block_crc) {
      explain_alone(event);
    } else {
      devices[{event.device, event.block_length, event.guard_bits}].push_back(&event);
    }
  }
  for (const auto& [device, its_events] : devices) {
    if (!its_events.front()->block_length) infer_block_length(its_events);
    explain_device(its_events);
  }
}

}  // namespace t10pi::hostlog

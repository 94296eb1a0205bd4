#include "units/disk_format.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::units {

using pi::ProtectionType;

// Adds what follows from the rest. The intervals are left empty while there is no layout.
pi::Format DiskFormat::completed(pi::Format format) const {
  if (!has_metadata_) {
    if (format.type == ProtectionType::type1 && !format.intervals_per_block) format.intervals_per_block = 1;
    return format.without_tuple();
  }
  if (format.type == ProtectionType::none)
    return {format.type, format.block_length, std::nullopt, format.metadata_length};
  if (format.metadata_length && format.metadata_length < 16 && !format.guard_bits) format.guard_bits = 16;
  const bool is_whole = format.metadata_length && format.guard_bits &&
                        (format.pi_first || format.metadata_length == format.tuple().size());
  format.intervals_per_block = is_whole ? std::optional(1U) : std::nullopt;
  return format;
}

pi::Format DiskFormat::known() const { return completed(declared().or_else(learned_.inference.format())); }

std::vector<pi::Layout> DiskFormat::layouts_for(std::uint64_t wire_block, const pi::Format& known) const {
  return has_metadata_ ? pi::extended_layouts_for(wire_block, known) : pi::layouts_for(wire_block, known);
}

std::optional<check::Probe> DiskFormat::best_fit(const Testimony& testimony, const pi::Format& known) const {
  if (!testimony.wire_block) return std::nullopt;
  return testimony.best_probe(layouts_for(*testimony.wire_block, known));
}

pi::Format DiskFormat::for_transfer(WireBlock wire_block) const {
  const pi::Format format = known();
  if (format.layout() || !wire_block) return format;
  const pi::Format given = declared();
  if (given.empty()) return format;
  const std::vector<pi::Layout> layouts = layouts_for(*wire_block, given);
  if (layouts.size() != 1 || !(given.block_length || pi::is_common(layouts.front()))) return format;
  return completed(format.or_else(pi::Format::of(layouts.front())));
}

events::Unit DiskFormat::describe(const pi::Format& format, FrameNumber now) const {
  events::Unit unit = events::Unit::of(format);
  const pi::Format seen = has_metadata_ ? completed(observed().format) : observed().format;
  const bool all_observed = !seen.empty() && format.block_length == seen.block_length &&
                            format.guard_bits == seen.guard_bits &&
                            (format.type == seen.type || format.type == ProtectionType::none) &&
                            (seen.type || !format.intervals_per_block);
  if (!user_.empty()) {
    unit.source = events::Source::user;
    unit.basis = "the options";
  } else if (all_observed) {
    unit.learned_in = observed().frame;
    unit.basis = observed().basis;
  } else {
    unit.source = events::Source::inferred;
    unit.learned_in = inferred_in_ != 0 ? inferred_in_ : now;
    unit.basis = learned_.inference.basis();
  }
  return unit;
}

bool DiskFormat::is_settled(const pi::Format& format) const {
  return format.type == ProtectionType::none ||
         (format.layout() && (format.type || learned_.inference.gave_up_on_type()));
}

bool DiskFormat::suggests_another_layout(WireBlock wire_block, const pi::Layout& layout) const {
  if (!wire_block || wire_block == layout.wire_block() || wire_block == layout.block_length) return false;
  const std::vector<pi::Layout> others = layouts_for(*wire_block, user_);
  return declared().block_length ? std::ranges::any_of(others, pi::is_common) : !others.empty();
}

bool DiskFormat::contradicts_inferred_type(const block::Request& request) const {
  if (user_.type || observed().format.type) return false;
  const auto inferred = learned_.inference.format().type;
  return inferred ? !request.suits(*inferred) : request.has_tag_fields;
}

bool DiskFormat::is_questioned_by(const block::Request& request, WireBlock wire_block,
                                  const pi::Format& format) const {
  if (is_doubted_ && format.type) return true;
  if (format.type == ProtectionType::none) return false;
  return suggests_another_layout(wire_block, *format.layout()) || contradicts_inferred_type(request);
}

void DiskFormat::observe(ObservedFormat shown) {
  if (shown.format.type) is_doubted_ = false;
  if (shown.format.contradicts(learned_.inference.format())) forget_inference();
  // A reply that adds nothing, such as READ CAPACITY (10) after (16), leaves the credit where it is.
  shown.format = shown.format.or_else(observed().format);
  if (shown.format != observed().format) learned_.observed = shown;
}

void DiskFormat::forget() {
  learned_.observed = {};
  is_doubted_ = false;
  forget_inference();
}

void DiskFormat::forget_inference() {
  learned_.inference = {};
  ++generation_;
}

void DiskFormat::note_failed_ref_tag(const block::Request& request) {
  if (!declared().type) learned_.inference.note_failed_ref_tag(request);
}

// Only a command that the device carried out can show that a doubted type is gone.
bool DiskFormat::is_refuted_by(const Testimony& testimony) {
  const pi::Format format = for_transfer(testimony.wire_block);
  if (!format.type || !testimony.reply.succeeded()) return false;
  if (format.type == ProtectionType::none || !testimony.request.suits(*format.type)) return true;
  const auto layout = format.layout();
  if (!layout || !layout->legal() || testimony.wire_block != layout->wire_block() ||
      layout->interval_length() > limits::interval_bytes)
    return false;
  const check::TagTally tags = testimony.best_probe({&*layout, 1})->tags;
  if (format.type != ProtectionType::type1 || tags.vote() == check::TagTally::Vote::equal_lba) {
    is_doubted_ = false;
    return false;
  }
  return tags.vote() != check::TagTally::Vote::none && !tags.follow_the_lba();
}

DiskFormat::Fit DiskFormat::reconsider(const Testimony& testimony) {
  if (is_doubted_ && is_refuted_by(testimony)) return Fit::refuted;
  const block::Reply& reply = testimony.reply;
  if (contradicts_inferred_type(testimony.request) && learned_.inference.format().type && reply.succeeded())
    forget_inference();
  const auto layout = for_transfer(testimony.wire_block).layout();
  if (!layout || !suggests_another_layout(testimony.wire_block, *layout)) return Fit::unproven;
  if (layout->legal() && layout->interval_length() <= limits::interval_bytes &&
      testimony.best_probe({&*layout, 1})->matches != 0)
    return Fit::verifies;
  const bool device_agrees = reply.succeeded() && testimony.moved_all;
  if (observed().format.block_length && !is_doubted_ ? !device_agrees : reply.refused()) return Fit::unproven;

  FormatInference afresh;
  if (const auto probe = best_fit(testimony, user_)) afresh.weigh_layout(*probe);
  return afresh.format().layout() ? Fit::refuted : Fit::unproven;
}

bool DiskFormat::weigh(const Testimony& testimony) {
  FormatInference& inference = learned_.inference;
  const pi::Format before = inference.format();
  const auto probe = best_fit(testimony, declared());
  // Guards that all verify outweigh a digest that does not.
  if (!testimony.is_trusted && (!probe || probe->failures != 0 || probe->matches == 0)) return false;
  if (probe) inference.weigh_layout(*probe);
  // A device refuses a CDB that does not suit its type, so a refused one says nothing about it.
  if (!testimony.reply.refused() && !declared().type) {
    const pi::Format format = for_transfer(testimony.wire_block);
    const bool tags_are_located =
        probe &&
        (probe->matches != 0 || (format.layout() && !format.contradicts(pi::Format::of(probe->layout))));
    weigh_tags(testimony.request, tags_are_located ? probe->tags.vote() : check::TagTally::Vote::none);
  }
  if (inference.format() != before) inferred_in_ = testimony.frame;
  return true;
}

}  // namespace t10pi::units

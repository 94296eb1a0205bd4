#include "describe_interval.h"

#include <algorithm>

#include "report/wording.h"
#include "trailer.h"

namespace t10pi::plugin {
namespace {

using events::Field;

std::string position_text(bool tape, pi::Lba lba, std::uint32_t interval) {
  if (tape) return fmt::format("tape block {}", lba.value);
  return interval == 0 ? fmt::format("LBA {}", lba.value)
                       : fmt::format("LBA {}, interval {}", lba.value, interval);
}

Node describe_cause(Node parent, causes::Cause cause, const events::Finding* clue,
                    Highlight suspect_byte = {}) {
  const Node node = parent.derived(Key::cause, name(cause)).remark(" ({})", info(cause).title);
  if (clue != nullptr && clue->suspect_bit) {
    node.derived(Key::cause_byte, clue->suspect_bit->byte, suspect_byte);
    node.derived(Key::cause_bit, clue->suspect_bit->bit, suspect_byte);
  }
  if (clue != nullptr && clue->belongs_to) node.derived(Key::cause_lba, clue->belongs_to->value);
  return node;
}

class IntervalWriter {
 public:
  IntervalWriter(Node parent, const KeptInterval& kept, const IntervalStore& store,
                 std::optional<Piece> piece)
      : kept_(kept),
        interval_(kept.values),
        store_(store),
        piece_(piece),
        mismatches_(store.mismatches(interval_.index)),
        node_(parent.heading(!mismatches_.empty(), in_piece({0, interval_.wire_length()}))) {}

  void write() {
    if (node_.labelled()) node_.label("{}: {}", report::capitalised(position()), summary());
    if (!piece_) node_.link(Key::belongs_in, kept_.frame());
    if (kept_.places.size() > 1) reassemble();
    interval_.tape_method ? write_tape_block() : write_tuple();
  }

 private:
  [[nodiscard]] std::string position() const {
    return position_text(interval_.tape_method.has_value(), interval_.lba, interval_.interval);
  }

  [[nodiscard]] std::string summary() const {
    std::string text;
    for (const Mismatch& mismatch : mismatches_) {
      if (mismatch.withdrawn) return "unverified";
      text += (text.empty() ? "" : ", ") + mark(mismatch);
    }
    if (text.empty()) text = interval_.escaped ? "escaped" : "good";
    return text;
  }

  static std::string mark(const Mismatch& mismatch) {
    return fmt::format("bad {}{}", title(mismatch.field), waived(mismatch) ? " (waived)" : "");
  }
  static bool waived(const Mismatch& mismatch) { return mismatch.severity == events::Severity::note; }

  // What this frame holds of some bytes of the interval.
  [[nodiscard]] Highlight in_piece(Range bytes) const {
    if (!piece_) return {};
    return piece_->locate({interval_.buffer_offset + bytes.begin, interval_.buffer_offset + bytes.end});
  }

  // In the frame if they are all there, else in the reassembled tuple.
  [[nodiscard]] Highlight bytes_of(Field field) const {
    if (!piece_) return {};
    const Range bytes = events::field_bytes(field, interval_.format);
    const auto offset = static_cast<std::uint32_t>(bytes.begin);
    const auto size = static_cast<std::uint32_t>(bytes.size());
    std::uint32_t start = 0;
    for (const Place& place : kept_.places) {
      if (place.frame == kept_.frame() && start <= offset && offset + size <= start + place.length) {
        return {place.offset + offset - start, size};
      }
      start += place.length;
    }
    return {offset, size, source_};
  }

  void reassemble() {
    const Node parts = node_.heading().label("[{} bytes reassembled from {} parts]",
                                             trailer_range(interval_).size(), kept_.places.size());
    if (piece_) {
      node_.outline().sources.push_back(trailer_bytes(interval_));
      source_ = static_cast<std::uint32_t>(node_.outline().sources.size());
    }
    std::uint32_t start = 0;
    for (const Place& place : kept_.places) {
      parts.link(Key::part_in, place.frame, piece_ ? Highlight{start, place.length, source_} : Highlight{});
      start += place.length;
    }
  }

  void write_tape_block() const {
    node_.derived(Key::block, interval_.lba.value);
    node_.derived(Key::block_length, interval_.data_length);
    node_.derived(Key::tape_method, name(*interval_.tape_method));
    write_part(Field::block_crc, interval_.crc, interval_.expected_crc);
  }

  void write_tuple() const {
    node_.derived(Key::lba, interval_.lba.value);
    node_.derived(Key::interval, interval_.interval);
    const pi::Tuple tuple = interval_.tuple;
    if (interval_.escaped) {
      node_.derived(Key::escaped, 1).label("Escaped: the tags hold the value that turns all checks off");
    }
    write_part(Field::guard, tuple.guard, interval_.expected_guard);
    write_part(Field::app_tag, tuple.app_tag, interval_.expected_app_tag);
    write_part(Field::storage_tag, tuple.storage_tag, interval_.expected_storage_tag);
    write_part(Field::ref_tag, tuple.ref_tag, interval_.expected_ref_tag);
  }

  void write_part(Field field, std::uint64_t actual, std::optional<std::uint64_t> expected) const {
    const unsigned bits = events::field_bits(field, interval_.format);
    if (bits == 0) return;
    const FieldKeys keys = keys_of(field, bits);
    const Node value = node_.wire(keys.value, actual, bytes_of(field));
    const auto mismatch = std::ranges::find(mismatches_, field, &Mismatch::field);
    Check check = Check::unverified;
    if (mismatch != mismatches_.end()) {
      expected = mismatch->expected;
      if (!mismatch->withdrawn) {
        check = Check::bad;
        write_mismatch(value, *mismatch, actual);
      }
    } else if (expected && !interval_.escaped) {
      check = Check::good;
    }
    if (check == Check::good) value.remark(" [correct{}]", actual == *expected ? "" : " under the mask");
    if (check == Check::unverified) value.remark(" [not checked]");
    if (check != Check::unverified) node_.derived(keys.expected, *expected);
    node_.derived(keys.status, static_cast<std::uint64_t>(check));
  }

  void write_mismatch(Node value, const Mismatch& mismatch, std::uint64_t actual) const {
    const std::string expected = report::hex_value(mismatch.field, mismatch.expected, interval_.format);
    value.remark(" incorrect, should be {}", expected);
    value.alert(alert_of(mismatch.field), mismatch.severity,
                fmt::format("Bad {} at {}: {}, should be {}{}", title(mismatch.field), position(),
                            report::hex_value(mismatch.field, actual, interval_.format), expected,
                            waived(mismatch) ? " (the command waives this check)" : ""),
                mark(mismatch));
    if (!mismatch.cause) return;
    const events::Finding* clue = store_.clue(mismatch);
    const std::uint64_t byte = clue != nullptr && clue->suspect_bit ? clue->suspect_bit->byte : 0;
    describe_cause(value, *mismatch.cause, clue, in_piece({byte, byte + 1}));
  }

  const KeptInterval& kept_;
  const events::Interval& interval_;
  const IntervalStore& store_;
  std::optional<Piece> piece_;
  std::span<const Mismatch> mismatches_;
  Node node_;
  std::uint32_t source_ = 0;
};

}  // namespace

void describe_interval(Node parent, const KeptInterval& interval, const IntervalStore& store,
                       std::optional<Piece> piece) {
  IntervalWriter(parent, interval, store, piece).write();
}

void describe_late_cause(Node parent, const events::Finding& finding) {
  const Node node = describe_cause(parent, finding.cause, &finding);
  if (node.labelled()) {
    node.remark(", for the {} at {}", title(finding.field),
                position_text(finding.field == Field::block_crc, finding.lba, finding.interval));
  }
  node.link(Key::belongs_in, finding.frame);
}

}  // namespace t10pi::plugin

#include "describe_interval.h"

#include <algorithm>

#include "pi/tape_crc.h"
#include "report/wording.h"

namespace t10pi::plugin {
namespace {

using events::Field;

// One field of a tuple, or a tape block's CRC.
struct Part {
  Field field;
  Key value_key;
  Key expected_key;
  Key status_key;
  std::uint32_t offset;
  std::uint32_t size;
};

constexpr Part guard{Field::guard, Key::guard, Key::guard_expected, Key::guard_status, 0, 2};
constexpr Part app_tag{Field::app_tag, Key::app_tag, Key::app_tag_expected, Key::app_tag_status, 2, 2};
constexpr Part ref_tag{Field::ref_tag, Key::ref_tag, Key::ref_tag_expected, Key::ref_tag_status, 4, 4};
constexpr Part block_crc{
    Field::block_crc, Key::block_crc, Key::block_crc_expected, Key::block_crc_status, 0, 4};

std::string position_text(bool tape, pi::Lba lba, std::uint32_t interval) {
  if (tape) return fmt::format("tape block {}", lba.value);
  return interval == 0 ? fmt::format("LBA {}", lba.value)
                       : fmt::format("LBA {}, interval {}", lba.value, interval);
}

// The tuple or CRC as it was on the wire.
std::string trailer_bytes(const events::Interval& interval) {
  const pi::Tuple tuple = interval.tuple;
  const std::uint64_t value = interval.tape_method ? interval.crc
                                                   : std::uint64_t{tuple.guard} << 48U |
                                                         std::uint64_t{tuple.app_tag} << 32U | tuple.ref_tag;
  std::vector<std::uint8_t> bytes;
  for (std::uint32_t left = events::trailer_size(interval.tape_method); left-- > 0;) {
    bytes.push_back(static_cast<std::uint8_t>(value >> (8 * left)));
  }
  if (interval.tape_method && pi::read_tape_crc(*interval.tape_method, bytes) != interval.crc) {
    std::ranges::reverse(bytes);
  }
  return {bytes.begin(), bytes.end()};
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
        node_(parent.heading(!mismatches_.empty(),
                             in_piece({0, std::uint64_t{interval_.data_length} +
                                              events::trailer_size(interval_.tape_method)}))) {}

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
  [[nodiscard]] Highlight bytes_of(const Part& part) const {
    if (!piece_) return {};
    std::uint32_t start = 0;
    for (const Place& place : kept_.places) {
      if (place.frame == kept_.frame() && start <= part.offset &&
          part.offset + part.size <= start + place.length) {
        return {place.offset + part.offset - start, part.size};
      }
      start += place.length;
    }
    return {part.offset, part.size, source_};
  }

  void reassemble() {
    const Node parts =
        node_.heading().label("[{} bytes reassembled from {} parts]",
                              events::trailer_size(interval_.tape_method), kept_.places.size());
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
    write_part(block_crc, interval_.crc, interval_.expected_crc);
  }

  void write_tuple() const {
    node_.derived(Key::lba, interval_.lba.value);
    node_.derived(Key::interval, interval_.interval);
    const pi::Tuple tuple = interval_.tuple;
    if (interval_.escaped) {
      node_.derived(Key::escaped, 1).label("Escaped: the tags hold the value that turns all checks off");
    }
    write_part(guard, tuple.guard, interval_.expected_guard);
    write_part(app_tag, tuple.app_tag, interval_.expected_app_tag);
    write_part(ref_tag, tuple.ref_tag, interval_.expected_ref_tag);
  }

  void write_part(const Part& part, std::uint32_t actual, std::optional<std::uint32_t> expected) const {
    const Node value = node_.wire(part.value_key, actual, bytes_of(part));
    const auto mismatch = std::ranges::find(mismatches_, part.field, &Mismatch::field);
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
    if (check != Check::unverified) node_.derived(part.expected_key, *expected);
    node_.derived(part.status_key, static_cast<std::uint64_t>(check));
  }

  void write_mismatch(Node value, const Mismatch& mismatch, std::uint32_t actual) const {
    const std::string expected = report::hex_value(mismatch.field, mismatch.expected);
    value.remark(" incorrect, should be {}", expected);
    value.alert(alert_of(mismatch.field), mismatch.severity,
                fmt::format("Bad {} at {}: {}, should be {}{}", title(mismatch.field), position(),
                            report::hex_value(mismatch.field, actual), expected,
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

#include "compare/differences.h"

#include <algorithm>

#include "base/limits.h"
#include "compare/sighting.h"
#include "report/wording.h"

namespace t10pi::compare {
namespace {

using events::Direction;

void set_bytes(Difference& difference, std::vector<std::uint8_t> first, std::vector<std::uint8_t> second) {
  const std::size_t size = std::max(first.size(), second.size());
  first.resize(size);
  second.resize(size);
  for (std::uint32_t at = 0; at < size; ++at) {
    if (first[at] != second[at]) difference.offsets.push_back(at);
  }
  difference.data_length = static_cast<std::uint32_t>(size);
  difference.first = std::move(first);
  difference.second = std::move(second);
}

void append_number(std::vector<std::uint8_t>& bytes, std::uint64_t value, unsigned size) {
  while (size-- > 0) bytes.push_back(static_cast<std::uint8_t>(value >> (8 * size)));
}

std::vector<std::uint8_t> status_bytes(const events::Command& command) {
  const scsi::Sense sense = command.sense.value_or(scsi::Sense{});
  std::vector<std::uint8_t> bytes;
  append_number(bytes, command.status.value_or(0), 2);
  bytes.insert(bytes.end(), {sense.key, sense.asc, sense.ascq});
  append_number(bytes, sense.information.value_or(0), 8);
  return bytes;
}

std::vector<Range> in_both(const std::vector<Range>& first, const std::vector<Range>& second) {
  std::vector<Range> both;
  for (std::size_t one = 0, other = 0; one < first.size() && other < second.size();) {
    if (const Range part = first[one].overlap(second[other]); !part.empty()) both.push_back(part);
    ++(first[one].end < second[other].end ? one : other);
  }
  return both;
}

// Whether its PI verifies; nothing if it has none, or was not checked.
std::optional<bool> verifies(const scan::WholeCommand& whole, Direction direction, std::uint64_t offset) {
  const auto& intervals = whole.transfer(direction).intervals;
  const auto entry = intervals.find(offset);
  if (entry == intervals.end()) return std::nullopt;
  if (!whole.findings_of(entry->second).empty()) return false;
  if (entry->second.escaped || whole.command.unlisted_findings != 0) return std::nullopt;
  return true;
}

class DataComparison {
 public:
  DataComparison(const scan::WholeCommand& first, const scan::WholeCommand& second, Direction direction)
      : first_(first), second_(second), direction_(direction) {
    const std::vector<Range> firsts = first.transfer(direction).bytes.runs();
    const std::vector<Range> seconds = second.transfer(direction).bytes.runs();
    length_ = std::max(firsts.empty() ? 0 : firsts.back().end, seconds.empty() ? 0 : seconds.back().end);
    both_ = in_both(firsts, seconds);
  }

  void run(Coverage& coverage, const DifferenceSink& found) const {
    constexpr std::uint64_t step = 16384;
    std::uint64_t compared = 0;
    std::uint64_t done = 0;
    for (const Range run : both_) {
      compared += run.size();
      for (done = std::max(done, run.begin); done < run.end;) {
        const Range part{done, std::min(run.end, done + step)};
        const std::vector<std::uint8_t> one = first_.transfer(direction_).bytes.copy(part);
        const std::vector<std::uint8_t> other = second_.transfer(direction_).bytes.copy(part);
        const auto same = static_cast<std::uint64_t>(std::ranges::mismatch(one, other).in1 - one.begin());
        done += same;
        if (same == part.size()) continue;
        const scan::Slice slice = slice_at(done);
        found(difference_of(slice));
        done = slice.bytes.end;
      }
    }
    coverage.compared += compared;
    coverage.not_compared += length_ - compared;
  }

 private:
  // One capture may know the format, or have the whole interval, where the other does not.
  [[nodiscard]] scan::Slice slice_at(std::uint64_t offset) const {
    constexpr std::uint64_t longest = 32 * limits::mebibyte;
    scan::Slice slice = scan::slice_at(first_, direction_, offset, length_);
    const scan::Slice other = scan::slice_at(second_, direction_, offset, length_);
    if (slice.checked == nullptr && (other.checked != nullptr || (other.lba && !slice.lba))) slice = other;
    if (slice.bytes.size() > longest) slice.bytes = slice.bytes.overlap({offset, offset + longest});
    return slice;
  }

  [[nodiscard]] std::vector<std::uint8_t> shared_bytes(const scan::WholeCommand& whole, Range range) const {
    std::vector<std::uint8_t> bytes(range.size());
    for (auto run = std::ranges::upper_bound(both_, range.begin, {}, &Range::end);
         run != both_.end() && run->begin < range.end; ++run) {
      const Range part = run->overlap(range);
      std::ranges::copy(whole.transfer(direction_).bytes.copy(part), &bytes[part.begin - range.begin]);
    }
    return bytes;
  }

  [[nodiscard]] Difference difference_of(const scan::Slice& slice) const {
    Difference difference = difference_in(Kind::data, first_.command, second_.command);
    difference.direction = direction_;
    difference.lba = slice.lba;
    if (slice.lba) difference.interval = slice.interval;
    set_bytes(difference, shared_bytes(first_, slice.bytes), shared_bytes(second_, slice.bytes));
    difference.data_length = static_cast<std::uint32_t>(std::min(slice.data_length, slice.bytes.size()));
    if (const events::Interval* checked = slice.checked) {
      difference.tuple = {
          checked->trailer_offset(),
          checked->trailer_offset() + events::trailer_size(checked->tape_method, checked->format)};
    }
    const std::optional<bool> at_first = verifies(first_, direction_, slice.bytes.begin);
    const std::optional<bool> at_second = verifies(second_, direction_, slice.bytes.begin);
    if (at_first == true && at_second == false) difference.good_in = Point::first;
    if (at_first == false && at_second == true) difference.good_in = Point::second;
    return difference;
  }

  const scan::WholeCommand& first_;
  const scan::WholeCommand& second_;
  Direction direction_;
  std::uint64_t length_ = 0;
  std::vector<Range> both_;
};

}  // namespace

Difference difference_in(Kind kind, const events::Command& first, const events::Command& second) {
  return {.kind = kind,
          .direction = first.direction,
          .lun = first.lun,
          .transport = first.transport,
          .lba = first.lba,
          .tape = first.tape,
          .name = first.name,
          .first_command = first.number,
          .second_command = second.number,
          .first_frame = first.start.frame,
          .second_frame = second.start.frame};
}

void find_in_request(const events::Command& first, const events::Command& second, bool lun_changed,
                     const DifferenceSink& found) {
  if (request_of(first) != request_of(second)) {
    Difference difference = difference_in(Kind::cdb, first, second);
    set_bytes(difference, request_of(first), request_of(second));
    const auto words = [](const events::Command& command) {
      const std::string extent = report::extent_text(command);
      return std::string(command.name) + (extent.empty() ? "" : ", " + extent);
    };
    difference.first_text = words(first);
    difference.second_text = words(second);
    found(std::move(difference));
  }
  if (lun_changed) {
    Difference difference = difference_in(Kind::lun, first, second);
    std::array<std::vector<std::uint8_t>, 2> bytes;
    append_number(bytes[0], first.lun.bytes, 8);
    append_number(bytes[1], second.lun.bytes, 8);
    set_bytes(difference, bytes[0], bytes[1]);
    difference.first_text = first.unit_name();
    difference.second_text = second.unit_name();
    found(std::move(difference));
  }
}

Difference status_difference(const events::Command& first, const events::Command& second) {
  Difference difference = difference_in(Kind::status, first, second);
  difference.first_frame = first.end.frame;
  difference.second_frame = second.end.frame;
  set_bytes(difference, status_bytes(first), status_bytes(second));
  difference.first_text = report::outcome_text(first);
  difference.second_text = report::outcome_text(second);
  return difference;
}

Coverage find_in_data(const scan::WholeCommand& first, const scan::WholeCommand& second,
                      const DifferenceSink& found) {
  Coverage coverage;
  for (const Direction direction : {Direction::write, Direction::read}) {
    DataComparison(first, second, direction).run(coverage, found);
  }
  return coverage;
}

}  // namespace t10pi::compare

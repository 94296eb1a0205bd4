#include "redact/tap.h"

#include <algorithm>
#include <set>

#include "base/limits.h"

namespace t10pi::redact {

// What the engine says of each command, until the transport has ended it too.
class Tap::Judgements final : public events::Sink {
 public:
  explicit Judgements(Audience& audience) : audience_(audience) {}

  // Nothing if the engine holds the command back, as it does to infer a format.
  std::optional<scan::WholeCommand> take(events::CommandNumber number) {
    auto entry = ended_.extract(number);
    if (entry) return std::move(entry.mapped());
    late_.insert(number);
    return std::nullopt;
  }

  void on_device(const events::Device& device) override { audience_.on_device(device); }
  void on_unit(const events::Unit& unit) override { units_[unit.id] = unit; }
  void on_warning(const Warning& warning) override { audience_.on_warning(warning); }

  void on_interval(const events::Command& command, const events::Interval& interval) override {
    if (open_intervals_ >= most_open_intervals) return;
    open_[command.number].transfer(interval.direction).add(interval);
    ++open_intervals_;
  }

  void on_command_end(const events::Command& command) override {
    auto entry = open_.extract(command.number);
    scan::WholeCommand whole = entry ? std::move(entry.mapped()) : scan::WholeCommand{};
    open_intervals_ -= whole.transfers[0].intervals.size() + whole.transfers[1].intervals.size();
    whole.command = command;
    if (command.unit) whole.unit = units_[*command.unit];
    const bool late = late_.erase(command.number) != 0;
    audience_.on_judged(whole, late);
    if (!late) ended_.emplace(command.number, std::move(whole));
  }

 private:
  static constexpr std::size_t most_open_intervals = limits::transfer_bytes / 512;

  Audience& audience_;
  std::map<events::UnitId, events::Unit> units_;
  std::map<events::CommandNumber, scan::WholeCommand> open_;
  std::map<events::CommandNumber, scan::WholeCommand> ended_;
  std::set<events::CommandNumber> late_;
  std::size_t open_intervals_ = 0;
};

class Tap::OpenTask final : public transport::Task {
 public:
  OpenTask(events::CommandNumber number, const transport::CommandStart& start, std::uint64_t& room)
      : carriage{.number = number, .last_seen = start.seen}, room_(room) {
    carriage.ways[index(events::Direction::read)].length = start.read_length;
    carriage.ways[index(events::Direction::write)].length = start.write_length;
  }
  ~OpenTask() override { room_ += taken_; }
  OpenTask(const OpenTask&) = delete;
  OpenTask& operator=(const OpenTask&) = delete;

  void on_data(events::Direction direction, std::uint64_t offset, const Chunk& chunk) override {
    constexpr std::uint64_t overhead = 128;
    carriage.last_seen = chunk.seen;
    const Range range = reach(direction, {offset, offset + chunk.size()});
    if (range.empty() || range.size() + overhead > room_) return;
    room_ -= range.size() + overhead;
    taken_ += range.size() + overhead;
    captured_[index(direction)].add(range, [&](Range fresh) {
      bytes[index(direction)].add(fresh.begin, chunk.bytes.subspan(fresh.begin - offset, fresh.size()));
    });
  }

  void on_gap(events::Direction direction, Range range, bool snapped) override {
    reach(direction, range);
    carriage.ways[index(direction)].snapped |= snapped;
  }

  void on_damage(events::Direction direction, Range range, Warning /*fault*/) override {
    constexpr std::size_t most_damaged = 256;
    std::vector<Range>& damaged = carriage.ways[index(direction)].damaged;
    if (damaged.size() < most_damaged) return damaged.push_back(range);
    damaged.back().end = std::max(damaged.back().end, range.end);
  }

  void on_wire(const transport::WirePiece& /*piece*/) override {}

  Carriage carriage;
  std::array<scan::SparseBytes, 2> bytes;

 private:
  static std::size_t index(events::Direction direction) { return static_cast<std::size_t>(direction); }

  Range reach(events::Direction direction, Range range) {
    Carriage::Way& way = carriage.ways[index(direction)];
    range = range.overlap({0, std::min(way.length, limits::transfer_bytes)});
    if (!range.empty()) way.reached = std::max(way.reached, range.end);
    return range;
  }

  std::uint64_t& room_;
  std::uint64_t taken_ = 0;
  std::array<RangeSet, 2> captured_;
};

Tap::Tap(Audience& audience, bool keeps_bytes)
    : audience_(audience),
      judgements_(std::make_unique<Judgements>(audience)),
      room_(keeps_bytes ? limits::transfer_bytes + limits::open_command_bytes : 0) {}

Tap::~Tap() = default;

events::Sink& Tap::sink() { return *judgements_; }

std::unique_ptr<transport::Task> Tap::on_command(const transport::CommandStart& start) {
  audience_.on_start(++last_number_, start);
  return std::make_unique<OpenTask>(last_number_, start, room_);
}

void Tap::on_command_end(std::unique_ptr<transport::Task> task, const transport::CommandEnd& end) {
  auto& ended = static_cast<OpenTask&>(*task);
  // A command's own header is reported before the command is.
  ended.carriage.saw_damaged_header = last_number_at_damage_ >= ended.carriage.number;
  std::optional<scan::WholeCommand> judged = judgements_->take(ended.carriage.number);
  const bool is_judged = judged.has_value();
  scan::WholeCommand whole = std::move(judged).value_or(scan::WholeCommand{});
  for (std::size_t way = 0; way < 2; ++way) whole.transfers[way].bytes = std::move(ended.bytes[way]);
  audience_.on_end(ended.carriage, end, whole, is_judged);
}

void Tap::on_warning(const Warning& warning) {
  using enum WarningKind;
  if (warning.kind == header_digest || warning.kind == fc_crc || warning.kind == icrc ||
      warning.kind == mpa_crc)
    last_number_at_damage_ = last_number_ + 1;
}

}  // namespace t10pi::redact

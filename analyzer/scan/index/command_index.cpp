#include "scan/index/command_index.h"

#include <algorithm>

#include "scan/aliases.h"
#include "scan/index/data_places.h"
#include "scan/touch.h"

namespace t10pi::scan {
namespace {

constexpr std::size_t index_page_bytes = limits::mebibyte;
// Reading a command again takes as much memory as it has data.
constexpr std::uint64_t most_replayed_bytes = 256 * limits::mebibyte;

}  // namespace

struct CommandIndex::Contents {
  struct Address {
    std::uint32_t page = UINT32_MAX;
    std::uint32_t offset = 0;
  };

  [[nodiscard]] std::optional<Unpacker> record(events::CommandNumber number) const {
    if (number == 0 || number > addresses.size()) return std::nullopt;
    const Address address = addresses[number - 1];
    if (address.page >= pages.size()) return std::nullopt;
    return Unpacker(Bytes(pages[address.page]).subspan(address.offset));
  }

  void add_record(events::CommandNumber number, Bytes bytes) {
    if (pages.empty() || pages.back().size() + bytes.size() > index_page_bytes)
      pages.emplace_back().reserve(std::max(index_page_bytes, bytes.size()));
    if (number > addresses.size()) addresses.resize(number);
    std::vector<std::uint8_t>& page = pages.back();
    addresses[number - 1] = {static_cast<std::uint32_t>(pages.size() - 1),
                             static_cast<std::uint32_t>(page.size())};
    page.insert(page.end(), bytes.begin(), bytes.end());
    packed_bytes += bytes.size();
  }

  [[nodiscard]] std::size_t memory() const {
    return packed_bytes + addresses.size() * sizeof(Address) + shapes.memory() +
           devices.size() * sizeof(events::Device) + units.size() * sizeof(events::Unit);
  }

  std::size_t most_bytes = 0;
  bool complete = false;
  Nanoseconds first_time = 0;
  capture::FrameIndex frames;
  CommandShapes shapes;
  std::deque<Address> addresses;  // By command number, less one.
  std::vector<std::vector<std::uint8_t>> pages;
  std::size_t packed_bytes = 0;
  std::map<events::DeviceId, events::Device> devices;
  std::map<events::UnitId, events::Unit> units;
  Aliases aliases;
};

// Stands between the engine and the caller's sink.
class CommandIndex::Filler final : public events::Sink {
 public:
  Filler(Contents& contents, events::Sink& sink) : contents_(contents), sink_(sink) {}

  void on_frame(const Frame& frame) {
    // Without places in the file the index is of no use, and need not be made.
    if (frame.stored_at == 0 && contents_.addresses.empty()) contents_.complete = false;
    if (contents_.complete) contents_.frames.add(frame);
  }

  void on_device(const events::Device& device) override {
    if (has_room()) contents_.devices[device.id] = device;
    contents_.aliases.note(device);
    sink_.on_device(device);
  }

  void on_unit(const events::Unit& unit) override {
    if (has_room()) contents_.units[unit.id] = unit;
    sink_.on_unit(unit);
  }

  void on_login(const events::Login& login) override { sink_.on_login(login); }
  void on_warning(const Warning& warning) override { sink_.on_warning(warning); }
  void on_command_start(const events::Command& command) override { sink_.on_command_start(command); }
  void on_command_pending(const events::Command& command) override { sink_.on_command_pending(command); }
  bool wants_details(const events::Command& command) override { return has_room() && fits(command); }

  void on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
               const Chunk& chunk) override {
    add_to(command, direction, offset, chunk);
  }

  void on_interval(const events::Command& command, const events::Interval& interval) override {
    add_to(command, interval);
  }

  void on_command_end(const events::Command& command) override {
    const auto entry = open_.extract(command.number);
    latest_ = {};
    const DataPlaces none;
    const DataPlaces& places = entry ? entry.mapped() : none;
    open_bytes_ -= places.memory();
    if (has_room()) {
      record_.clear();
      Packer packer(record_);
      contents_.shapes.pack(command, packer);
      places.pack(packer, command);
      contents_.add_record(command.number, record_);
    }
    sink_.on_command_end(command);
  }

  static bool fits(const events::Command& command) { return command.transfer_length <= most_replayed_bytes; }

 private:
  // Once it has run out, nothing more is recorded: a command that is open lacks some of its places.
  bool has_room() {
    contents_.complete = contents_.complete && contents_.memory() + open_bytes_ < contents_.most_bytes;
    return contents_.complete;
  }

  template <typename... What>
  void add_to(const events::Command& command, const What&... what) {
    if (!contents_.complete) return;
    if (latest_.first != command.number) latest_ = {command.number, &open_[command.number]};
    DataPlaces& places = *latest_.second;
    const std::size_t before = places.memory();
    places.add(what...);
    open_bytes_ += places.memory() - before;
    if (open_bytes_ > contents_.most_bytes) contents_.complete = false;
  }

  Contents& contents_;
  events::Sink& sink_;
  std::unordered_map<events::CommandNumber, DataPlaces> open_;
  std::pair<events::CommandNumber, DataPlaces*> latest_;
  std::size_t open_bytes_ = 0;
  std::vector<std::uint8_t> record_;
};

CommandIndex::CommandIndex(std::size_t most_bytes) : contents_(std::make_unique<Contents>()) {
  contents_->most_bytes = most_bytes;
}

CommandIndex::~CommandIndex() = default;
CommandIndex::CommandIndex(CommandIndex&& other) noexcept = default;
CommandIndex& CommandIndex::operator=(CommandIndex&& other) noexcept = default;

bool CommandIndex::complete() const { return contents_->complete; }
Nanoseconds CommandIndex::first_time() const { return contents_->first_time; }
std::size_t CommandIndex::memory() const { return contents_->memory(); }

bool CommandIndex::replay(events::CommandNumber number, events::Sink& sink) const {
  std::optional<Unpacker> record = contents_->record(number);
  if (!record) return false;
  events::Command command = contents_->shapes.unpack(*record);
  command.number = number;
  DataPlaces places;
  places.unpack(*record, command);
  if (!Filler::fits(command) || !places.replay(contents_->frames, command, sink)) return false;

  for (auto device = contents_->devices.find(command.device); device != contents_->devices.end();) {
    sink.on_device(device->second);
    const events::DeviceId earlier = device->second.same_as.value_or(device->first);
    device = earlier < device->first ? contents_->devices.find(earlier) : contents_->devices.end();
  }
  if (command.unit && contents_->units.contains(*command.unit))
    sink.on_unit(contents_->units.at(*command.unit));
  sink.on_command_end(command);
  return true;
}

std::vector<events::CommandNumber> CommandIndex::commands_touching(events::DeviceId device,
                                                                   pi::Lba lba) const {
  std::vector<events::CommandNumber> found;
  for (events::CommandNumber number = 1; number <= contents_->addresses.size(); ++number) {
    std::optional<Unpacker> record = contents_->record(number);
    if (!record) continue;
    const CommandShapes::Peek peek = contents_->shapes.peek(*record);
    const bool is_near = !peek.shape.extents.empty() || !peek.shape.erased.empty() ||
                         (peek.lba && lba.value - peek.lba->value < peek.shape.blocks.value_or(0));
    if (is_near && contents_->aliases.same(peek.shape.device, device) &&
        touches(contents_->shapes.unpack(*record), {lba.value, lba.value + 1})) {
      found.push_back(number);
    }
  }
  return found;
}

Outcome run_indexed(const Input& input, const engine::Options& options, events::Sink& sink,
                    CommandIndex& index, const Control& control) {
  CommandIndex::Contents& contents = *index.contents_;
  contents = {
      .most_bytes = contents.most_bytes, .complete = true, .frames = capture::FrameIndex(input.paths)};
  CommandIndex::Filler filler(contents, sink);
  engine::Options detailed = options;
  detailed.details = true;
  Control watching = control;
  watching.after_frame = [&](const Frame& frame) {
    filler.on_frame(frame);
    return !control.after_frame || control.after_frame(frame);
  };
  Outcome outcome = run(input, detailed, filler, watching);
  contents.first_time = outcome.first_time;
  return outcome;
}

}  // namespace t10pi::scan

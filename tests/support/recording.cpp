#include "support/recording.h"

#include <algorithm>

namespace t10pi::test {
namespace {

template <typename Item>
void store(std::vector<Item>& items, std::size_t index, const Item& item) {
  if (index >= items.size()) items.resize(index + 1);
  items[index] = item;
}

template <typename Item>
std::vector<Item> gather(const std::vector<audit::Command>& commands,
                         std::vector<Item> audit::Command::* list) {
  std::vector<Item> all;
  for (const audit::Command& command : commands)
    all.insert(all.end(), (command.*list).begin(), (command.*list).end());
  return all;
}

}  // namespace

void Recording::on_device(const audit::Device& device) { store(devices, device.id, device); }
void Recording::on_unit(const audit::Unit& unit) { store(units, unit.id, unit); }
void Recording::on_command_end(const audit::Command& command) {
  store(commands, command.number - 1, command);
}

std::vector<audit::Finding> Recording::findings() const {
  return gather(commands, &audit::Command::findings);
}

std::vector<audit::CommandFinding> Recording::command_findings() const {
  return gather(commands, &audit::Command::command_findings);
}

bool Recording::warned(WarningKind kind) const {
  return std::ranges::any_of(warnings, [kind](const Warning& warning) { return warning.kind == kind; });
}

Frame as_frame(const Packet& packet, FrameNumber number) {
  return {number, packet.time, static_cast<LinkType>(packet.link), packet.bytes,
          static_cast<std::uint32_t>(packet.bytes.size() + packet.snapped)};
}

audit::Totals analyse(const Packets& packets, const audit::Options& options, audit::Sink& sink) {
  audit::Engine engine(options, sink);
  FrameNumber number = 0;
  for (const Packet& packet : packets) engine.feed(as_frame(packet, ++number));
  engine.finish();
  return engine.totals();
}

Recording analyse(const Packets& packets, const audit::Options& options) {
  Recording recording;
  recording.totals = analyse(packets, options, recording);
  return recording;
}

}  // namespace t10pi::test

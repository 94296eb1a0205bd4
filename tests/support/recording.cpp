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
std::vector<Item> gather(const std::vector<events::Command>& commands,
                         std::vector<Item> events::Command::* list) {
  std::vector<Item> all;
  for (const events::Command& command : commands)
    all.insert(all.end(), (command.*list).begin(), (command.*list).end());
  return all;
}

}  // namespace

void Recording::on_device(const events::Device& device) { store(devices, device.id, device); }
void Recording::on_unit(const events::Unit& unit) { store(units, unit.id, unit); }
void Recording::on_command_end(const events::Command& command) {
  store(commands, command.number - 1, command);
}

std::vector<events::Finding> Recording::findings() const {
  return gather(commands, &events::Command::findings);
}

std::vector<events::CommandFinding> Recording::command_findings() const {
  return gather(commands, &events::Command::command_findings);
}

bool Recording::warned(WarningKind kind) const {
  return std::ranges::any_of(warnings, [kind](const Warning& warning) { return warning.kind == kind; });
}

Frame as_frame(const Packet& packet, FrameNumber number) {
  return {number, packet.time, static_cast<LinkType>(packet.link), packet.bytes,
          static_cast<std::uint32_t>(packet.bytes.size() + packet.snapped)};
}

events::Totals analyse(const Packets& packets, const engine::Options& options, events::Sink& sink) {
  engine::Engine engine(options, sink);
  FrameNumber number = 0;
  for (const Packet& packet : packets) engine.feed(as_frame(packet, ++number));
  engine.finish();
  return engine.totals();
}

Recording analyse(const Packets& packets, const engine::Options& options) {
  Recording recording;
  recording.totals = analyse(packets, options, recording);
  return recording;
}

}  // namespace t10pi::test

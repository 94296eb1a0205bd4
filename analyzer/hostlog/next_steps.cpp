#include "hostlog/next_steps.h"

#include <fmt/core.h>

#include <algorithm>
#include <set>

#include "hostlog/lines/ascii.h"

namespace t10pi::hostlog {
namespace {

constexpr std::size_t most_dumps = 4;
constexpr std::uint64_t blocks_around =
    32;  // Enough to show a pattern, and within any device's transfer limit.
constexpr std::uint64_t most_blocks_dumped = 256;

struct Stretch {
  std::uint64_t lba = 0;
  std::uint64_t blocks = 0;
  std::uint32_t block_length = 0;
};

Stretch stretch_of(const Event& event) {
  const std::uint32_t length = event.block_length.value_or(sector_length);
  const LoggedCommand& command = event.command;
  if (command.lba && command.blocks > 0U && (command.blocks <= most_blocks_dumped || !event.names_bad_block))
    return {*command.lba, *command.blocks, length};
  return {event.lba.value_or(event.position ? event.position->value : event.sector.value_or(0)),
          blocks_around, length};
}

// A checker's name for a device, or a multipath device, takes no pass-through command.
bool can_be_dumped(const Event& event) {
  const bool is_disk = event.device.starts_with("sd") || event.device.starts_with("nvme") ||
                       (event.device.starts_with("da") && is_digit(event.device.back()));
  return is_disk && event.source != "SCST" && (event.lba || event.position || event.sector);
}

// "nvme0c1n2" is one path to /dev/nvme0n2.
std::string namespace_node(std::string device) {
  const std::size_t path = device.find('c');
  const std::size_t name_space = device.rfind('n');
  return path < name_space ? device.erase(path, name_space - path) : device;
}

Step dump_step(const Event& event) {
  const auto [lba, blocks, length] = stretch_of(event);
  const std::string file = fmt::format("{}-{}", event.device, lba);
  std::string options = fmt::format("--first-lba {} --block-length {}", lba, length);
  if (event.protection_type) options += fmt::format(" --type {}", *event.protection_type);
  Step step{
      fmt::format("Dump the blocks of {} with their PI and with the device's checks off, then check them.",
                  event.device)};
  if (!event.block_length) step.text += " This takes the blocks to be 512 bytes long.";

  if (event.is_nvme()) {
    const std::uint32_t metadata = event.tuple_format().size();
    step.text += fmt::format(
        " It takes {} bytes of metadata, apart from the data; nvme id-ns -H shows the format.", metadata);
    step.commands = {
        fmt::format(
            "nvme read /dev/{} --start-block={} --block-count={} --prinfo=0 --data-size={} --data={}.data "
            "--metadata-size={} --metadata={}.meta",
            namespace_node(event.device), lba, blocks - 1, blocks * length, file, blocks * metadata, file),
        fmt::format("t10pi blocks {0}.data --pi-file {0}.meta {1}", file, options)};
    return step;
  }
  const bool needs_long_cdb = event.protection_type == 2 || event.command.cdb.size() == 32;
  step.commands = {fmt::format("ddpt if=/dev/{} iflag=pt protect=3 cdbsz={} bs={} skip={} count={} of={}.bin",
                               event.device, needs_long_cdb ? 32 : 16, length, lba, blocks, file),
                   fmt::format("t10pi blocks {}.bin {}", file, options)};
  return step;
}

}  // namespace

std::vector<Step> next_steps(const Log& log) {
  std::vector<Step> steps;
  std::set<std::string_view> dumped;
  bool wants_capture = false;
  bool has_lio_file = false;
  for (const Event& event : log.events) {
    // A write that was refused has left nothing on the device to look at.
    const bool is_stored = !event.is_write() && !event.is_digest() && !event.is_tape();
    const bool dumps = is_stored && can_be_dumped(event);
    if (dumps && dumped.size() < most_dumps && dumped.insert(event.device).second)
      steps.push_back(dump_step(event));
    has_lio_file = has_lio_file || (is_stored && event.source == "LIO");
    wants_capture = wants_capture || !dumps || event.checker != Checker::device;
  }
  if (has_lio_file) {
    steps.push_back({"On the target, check all of a LIO fileio backing store while it is idle.",
                     {"t10pi blocks STORE --pi-file STORE.protection --first-lba 0"}});
  }
  if (wants_capture) {
    steps.push_back(
        {"If the device is on a network, capture while the error recurs, to see whether the wire is bad "
         "too. Ports 3260 and 4420 are those of iSCSI and NVMe/TCP.",
         {"tcpdump -i INTERFACE -s 0 -B 65536 -w fault.pcap port 3260 or port 4420",
          "dmesg | t10pi check fault.pcap --log -"}});
  }
  return steps;
}

}  // namespace t10pi::hostlog

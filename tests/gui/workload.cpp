#include "workload.h"

#include <random>

namespace t10pi::gui {
namespace {

constexpr Nanoseconds epoch = 1'700'000'000'000'000'000;
constexpr Nanoseconds pace = 20'000;
constexpr std::uint64_t blocks = 8;

void spoil(events::Command& command) {
  command.result = events::Result::error;
  command.findings = {{.direction = *command.direction,
                       .cause = causes::Cause::bit_flip,
                       .lba = *command.lba,
                       .expected = 0x1234,
                       .actual = 0x4321,
                       .frame = command.end.frame}};
  command.diagnoses = {
      {.cause = causes::Cause::bit_flip,
       .findings = 1,
       .evidence = "One flipped bit, bit 4 of byte 100, would give the guard that was found."}};
}

}  // namespace

CapturePointer capture_of(const Workload& workload) {
  CaptureBuilder builder;
  for (std::uint32_t id = 0; id < workload.devices; ++id) {
    const Lun lun{std::uint64_t{id} << 48U};
    builder.on_device(
        {.id = id, .lun = lun, .kind = events::DeviceKind::disk, .target = "iqn.2024-01.example:array"});
    builder.on_unit({.id = id,
                     .device = id,
                     .lun = lun,
                     .type = pi::ProtectionType::type1,
                     .block_length = 512,
                     .intervals_per_block = 1});
  }
  std::mt19937_64 random(1);
  scan::Outcome outcome{.first_time = epoch};
  for (std::uint64_t number = 1; number <= workload.commands; ++number) {
    const bool reads = random() % workload.one_read_in == 0;
    const Nanoseconds start = epoch + static_cast<Nanoseconds>(number) * pace;
    const auto lasts = static_cast<Nanoseconds>(random() % (2 * pace * workload.queue_depth));
    const auto device = static_cast<events::DeviceId>(random() % workload.devices);
    events::Command command{.number = number,
                            .device = device,
                            .start = {2 * number, start},
                            .name = reads ? "READ (16)" : "WRITE (16)",
                            .lba = pi::Lba{random() % (1U << 28U) * blocks},
                            .blocks = blocks,
                            .direction = reads ? events::Direction::read : events::Direction::write,
                            .unit = device,
                            .end = {2 * number + 1, start + lasts},
                            .status = scsi::status_good,
                            .result = events::Result::good,
                            .intervals = blocks};
    const bool again = workload.bad_every != 0 && number > workload.first_bad &&
                       (number - workload.first_bad) % workload.bad_every == 0;
    if (number == workload.first_bad || again) spoil(command);
    outcome.totals.errors += command.findings.size();
    builder.on_command_end(command);
    if (workload.gap_every != 0 && number % workload.gap_every == 0)
      builder.on_warning({.kind = WarningKind::capture_gap, .seen = command.start});
  }
  outcome.totals.commands = workload.commands;
  outcome.totals.packets = 2 * workload.commands;
  outcome.totals.intervals = blocks * workload.commands;
  return std::move(builder).finish({{{"workload"}}}, outcome);
}

}  // namespace t10pi::gui

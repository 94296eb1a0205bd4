#pragma once

#include <array>

#include "fuzz/records.h"
#include "support/wire.h"

// Each cuts a sample into inputs for one target, small enough to mutate quickly.
namespace t10pi::fuzz {

// The low bits of a frame's tag choose among these.
inline constexpr std::array link_types{test::link::ethernet,     test::link::linux_cooked_v2,
                                       test::link::linux_cooked, test::link::raw_ip,
                                       test::link::bsd_loopback, test::link::fc2_with_delimiters,
                                       test::link::fc2,          test::link::openbsd_loopback};

inline constexpr std::uint8_t from_target = 0x01;  // In the tag of a TCP segment.

// A command is this many records: its CDB, data-out, data-in and sense.
inline constexpr std::size_t records_per_command = 4;

// Seeds of some 16 KiB each.
std::vector<Input> in_pieces(std::vector<Record> records);

std::vector<Input> frame_seeds(const test::Packets& sample);
std::vector<Input> segment_seeds(const test::Packets& sample);
std::vector<Input> fc_frame_seeds(const test::Packets& sample);
std::vector<Input> command_seeds(const test::Packets& sample);

}  // namespace t10pi::fuzz

#pragma once

#include <algorithm>

#include "capture/reader.h"
#include "capture/scratch.h"
#include "support/catch.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {

// All that a Reader gave.
struct Reading {
  Packets packets;
  std::vector<FrameNumber> numbers;
  std::vector<std::size_t> cut_parts;
  std::string error;
  bool ended = false;

  Reading() = default;
  explicit Reading(const std::vector<std::string>& paths) {
    capture::Reader reader(paths);
    while (!ended) take(reader);
  }
  explicit Reading(const std::string& path) : Reading(std::vector{path}) {}

  void take(capture::Reader& reader) {
    const capture::Batch* batch = reader.next(std::chrono::minutes(1));
    REQUIRE(batch != nullptr);
    for (const Frame& frame : batch->frames) {
      packets.push_back({static_cast<int>(frame.link), frame.time, slice(frame.bytes, 0),
                         frame.wire_length - frame.bytes.size()});
      numbers.push_back(frame.number);
    }
    if (batch->cut_part) cut_parts.push_back(*batch->cut_part);
    error = batch->error.value_or("");
    ended = batch->last;
  }

  [[nodiscard]] bool is_start_of(const Packets& expected, bool with_times = true) const {
    const auto same = [&](const Packet& left, const Packet& right) {
      return left.link == right.link && left.bytes == right.bytes && left.snapped == right.snapped &&
             (!with_times || left.time == right.time);
    };
    return std::ranges::mismatch(packets, expected, same).in1 == packets.end();
  }

  void check_is(const Packets& expected, bool with_times = true) const {
    CHECK(error.empty());
    CHECK(cut_parts.empty());
    CHECK(packets.size() == expected.size());
    CHECK(is_start_of(expected, with_times));
  }
};

inline Packets some_packets(std::size_t count, int link_type = link::ethernet, std::size_t longest = 1500) {
  Random random(count);
  Packets packets;
  for (std::size_t i = 0; i < count; ++i) {
    const auto time = static_cast<std::int64_t>(1'700'000'000'000'000'000 + i * 1'000'001);
    packets.push_back({link_type, time, random_bytes(random.between(1, longest), random.next())});
  }
  return packets;
}

inline std::string fed(Pipe& pipe, View bytes) {
  pipe.write(bytes);
  pipe.close();
  return pipe.path();
}

}  // namespace t10pi::test

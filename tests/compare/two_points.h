#pragma once

#include "capture/scratch.h"
#include "compare/compare.h"
#include "support/fixtures.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {

inline compare::Comparison compared(const Packets& first, const Packets& second,
                                    const engine::Options& options = {}) {
  const Scratch folder;
  compare::Comparison comparison = compare::compare({{folder.save("a", pcap_bytes(first))}},
                                                    {{folder.save("b", pcap_bytes(second))}}, options);
  CHECK_FALSE(comparison.error);
  return comparison;
}

// "data write 102 @100^10 first": kind, direction, LBA, each offset with the bits that changed, where good.
inline std::string listed(const compare::Comparison& comparison) {
  std::string text;
  for (const compare::Difference& difference : comparison.differences) {
    text.append(text.empty() ? "" : "; ").append(name(difference.kind));
    if (difference.direction) text.append(" ").append(name(*difference.direction));
    if (difference.lba) text += " " + std::to_string(difference.lba->value);
    for (const std::uint32_t at : difference.offsets) {
      text += " @" + std::to_string(at) + "^" +
              std::to_string(difference.first.at(at) ^ difference.second.at(at));
    }
    if (difference.good_in) text.append(" ").append(name(*difference.good_in));
  }
  return text.empty() ? "none" : text;
}

// "matched, only in the first, only in the second"
inline std::string counts(const compare::Comparison& comparison) {
  return std::to_string(comparison.matched) + " " + std::to_string(comparison.only_in_first) + " " +
         std::to_string(comparison.only_in_second);
}

// By a clock that is days off, and gains 1 in 2000.
inline Packets by_another_clock(Packets packets) {
  const std::int64_t start = packets.front().time;
  for (Packet& packet : packets) packet.time += (packet.time - start) / 2000 - 300'000'000'000'000;
  return packets;
}

// One host's traffic, built twice: as each point sees it.
struct TwoPoints {
  Transport transport = GENERATE(Transport::iscsi, Transport::fcoe);
  Wire first_wire;
  Wire second_wire;
  std::unique_ptr<Session> first = open_session(first_wire, transport, 0);
  std::unique_ptr<Session> second = open_session(second_wire, transport, 1);  // Other names and addresses.

  void run(const std::optional<Exchange>& at_first, const std::optional<Exchange>& at_second) {
    first_wire.now = second_wire.now = std::max(first_wire.now, second_wire.now) + 20'000;
    // A command that a point misses has still taken a tag and a sequence number.
    const auto send = [](Wire& wire, Session& session, const std::optional<Exchange>& exchange) {
      session.run(exchange.value_or(Exchange{.cdb = bare_cdb(0)}));
      if (!exchange) wire.packets.resize(wire.packets.size() - 2);
    };
    send(first_wire, *first, at_first);
    send(second_wire, *second, at_second);
  }
  void run(const Exchange& exchange) { run(exchange, exchange); }

  void run_some(Format format) {
    run(read_capacity_16(format));
    for (std::uint64_t lba = 9000; lba < 9040; lba += 10) {
      run(disk_write(format, lba, Payload(format, lba, 2, lba), format.type == 0 ? 0 : 1));
    }
  }

  [[nodiscard]] compare::Comparison result(const engine::Options& options = {}) const {
    UNSCOPED_INFO("over " << name(transport));
    return compared(first_wire.packets, by_another_clock(second_wire.packets), options);
  }
};

}  // namespace t10pi::test

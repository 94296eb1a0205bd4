#include "compare/alignment.h"
#include "compare/two_points.h"
#include "scan/all_samples.h"

namespace t10pi::test {
namespace {

Packets part_of(const Packets& packets, std::size_t from_percent, std::size_t to_percent) {
  const auto at = [&](std::size_t percent) {
    return packets.begin() + static_cast<std::ptrdiff_t>(packets.size() * percent / 100);
  };
  return {at(from_percent), at(to_percent)};
}

}  // namespace

TEST_CASE("every sample is alike to itself, whatever each point lost") {
  const std::string name = GENERATE(from_range(samples_of_all_transports()));
  CAPTURE(name);
  const Packets packets = load_sample(name);
  const compare::Comparison whole = compared(packets, by_another_clock(packets));
  CHECK(whole.verdict == compare::Verdict::alike);
  CHECK(counts(whole) == std::to_string(analyse(packets).totals.commands) + " 0 0");

  const compare::Comparison lossy =
      compared(dropped_at_random(part_of(packets, 0, 90), 60, 1),
               dropped_at_random(by_another_clock(part_of(packets, 20, 100)), 60, 2));
  CHECK(listed(lossy) == "none");
  CHECK(lossy.verdict == compare::Verdict::alike);
}

TEST_CASE("the middlebox's bits are found across clocks, starts, ends, segment sizes and addresses") {
  const Packets first = load_sample("iscsi-middlebox-at-initiator");
  const Packets second = load_sample("iscsi-middlebox-at-target");
  Packets changed =
      as_ipv6(resegmented(by_another_clock(part_of(second, 40, 100)), random_sizes(50, 900, 1)));
  Random random(1);
  std::int64_t delay = 0;
  for (Packet& packet : changed) packet.time += delay += static_cast<std::int64_t>(random.below(20'000));
  const compare::Comparison comparison = compared(first, with_port(changed, 3260, 860));
  CHECK(listed(comparison) == listed(compared(first, second)));
  CHECK(comparison.only_in_first > 0);
  CHECK(comparison.only_in_second == 0);
}

TEST_CASE("captures of other traffic have nothing to compare") {
  const Packets packets = load_sample("iscsi-type1-clean");
  CHECK(compared(packets, load_sample("fcoe-tape-crc32c-faults")).verdict ==
        compare::Verdict::nothing_to_compare);
  CHECK(compared(packets, load_sample("iscsi-no-pi")).verdict == compare::Verdict::nothing_to_compare);
  CHECK(compared(part_of(packets, 0, 70), part_of(packets, 70, 100)).verdict ==
        compare::Verdict::nothing_to_compare);
}

TEST_CASE_METHOD(TwoPoints, "repeats of one command are not paired when each point misses another") {
  const bool through_proxy = GENERATE(false, true);
  const auto write = [&](std::uint64_t seed, bool at_first, bool at_second, bool damaged = false) {
    Buffer block = tape_block(Lbp::crc32c, 1028, seed);
    const Exchange sent = tape_write(block).tagged(7);
    block[5] ^= damaged ? 1U : 0U;
    const Exchange passed = tape_write(block).tagged(through_proxy ? 9 : 7);
    run(at_first ? std::optional(sent) : std::nullopt, at_second ? std::optional(passed) : std::nullopt);
  };
  run(inquiry(tape_device).tagged(7), inquiry(tape_device).tagged(through_proxy ? 9 : 7));
  for (std::uint64_t seed = 0; seed < 12; ++seed) write(seed, seed != 4, seed != 5, seed == 8);
  const compare::Comparison comparison = result();
  CHECK(counts(comparison) == "11 1 1");
  REQUIRE(comparison.differences.size() == 1);
  CHECK(comparison.differences[0].offsets == std::vector<std::uint32_t>{5});
}

TEST_CASE_METHOD(TwoPoints, "a proxy may number tags and LUNs anew") {
  std::uint32_t tag = 0x4000;
  const auto pass = [&](const Exchange& sent, const Exchange& passed) {
    run(sent, passed.tagged(tag++).on_lun(3));
  };
  for (std::uint64_t lba = 0; lba < 8; ++lba) {
    const Payload payload(type1, lba, 1, lba);
    Exchange passed = disk_write(type1, lba, lba == 2 ? Payload(payload).flip_bit(0) : payload);
    if (lba == 6) passed.cdb[8] ^= 1U;
    pass(disk_write(type1, lba, payload), passed);
  }
  const compare::Comparison comparison = result();
  CHECK(counts(comparison) == "8 0 0");
  CHECK(listed(comparison) == "data write 2 @100^16 first; cdb write 6 @8^1");
}

TEST_CASE_METHOD(TwoPoints, "captures are matched though every transfer is damaged") {
  const std::uint64_t commands = GENERATE(1U, 5U);
  for (std::uint64_t lba = 0; lba < commands; ++lba) {
    const Payload payload(type1, lba, 1, lba);
    run(disk_write(type1, lba, payload), disk_write(type1, lba, Payload(payload).flip_bit(0)));
  }
  CHECK(result().differences.size() == commands);
}

TEST_CASE("small windows find every pair, however much earlier one capture began") {
  constexpr std::size_t capacity = 64;
  const bool first_is_earlier = GENERATE(true, false);
  std::array<compare::Window, 2> windows;
  std::array<std::uint64_t, 2> next{first_is_earlier ? 0U : 1000U, first_is_earlier ? 1000U : 0U};
  // The second misses every tenth command, and a stretch of several windows.
  const auto is_missed = [](std::uint64_t number) { return number % 10 == 0 || number / 300 == 5; };
  const auto feed = [&](std::size_t side) {
    return compare::Feed{windows[side], [&, side] {
                           const std::uint64_t number = ++next[side];
                           const auto time = static_cast<double>(number * 100'000 + side * 777);
                           if (side == 0 || !is_missed(number)) {
                             windows[side].push_back({.number = number,
                                                      .start = time,
                                                      .end = time + 50'000,
                                                      .request = number % 3,
                                                      .content = number,
                                                      .status = 0,
                                                      .moves_blocks = true,
                                                      .has_ones = true});
                           }
                           CHECK(windows[side].size() <= capacity);
                           return number < 3000;
                         }};
  };
  std::uint64_t pairs = 0;
  compare::align({feed(0), feed(1)}, capacity,
                 first_is_earlier ? compare::Point::first : compare::Point::second,
                 [&](const compare::Pair& pair) {
                   CHECK(pair.first.number == pair.second.number);
                   ++pairs;
                 });
  CHECK(pairs == (2000 - 300) * 9 / 10);
}

TEST_CASE("it is found out which capture began more than a window earlier") {
  Rig rig(Transport::fcoe);
  const Exchange idle{.cdb = bare_cdb(0)};
  for (std::uint32_t i = 0; i < 9000; ++i) rig.run(idle.tagged(1));
  const std::size_t late_start = rig.wire.packets.size();
  for (std::uint64_t lba = 0; lba < 10; ++lba) rig.write(lba, rig.blocks(lba, 1));
  const std::size_t early_end = rig.wire.packets.size();
  for (std::uint32_t i = 0; i < 9000; ++i) rig.run(idle.tagged(2));
  const Packets& all = rig.wire.packets;
  const Packets early(all.begin(), all.begin() + static_cast<std::ptrdiff_t>(early_end));
  const Packets late(all.begin() + static_cast<std::ptrdiff_t>(late_start), all.end());
  CHECK(counts(compared(early, late, {.ledger_bytes = limits::mebibyte})) == "10 9000 9000");
}

}  // namespace t10pi::test

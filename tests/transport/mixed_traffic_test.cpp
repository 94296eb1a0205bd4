#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

// Correct traffic of every kind, with random options, must stay silent however badly it is captured.
namespace t10pi::test {
namespace {

class MixedTraffic {
 public:
  explicit MixedTraffic(std::uint64_t seed) : random_(seed), session_(open()) {
    const std::vector<Format> formats{type1, type2, type3, {1, 4096, 1}, {2, 1024, 2}};
    format_ = formats[random_.below(formats.size())];
    discover(*session_, format_);
    session_->run(inquiry(tape_device).on_lun(tape_lun));
    session_->run(mode_select({data_protection_page(Lbp::crc32c), fixed_block}).on_lun(tape_lun));
    const bool reuses_tags = random_.one_in(2);
    for (std::size_t i = 0; i < 24; ++i) {
      Exchange exchange = random_.one_in(3) ? tape_command(i).on_lun(tape_lun) : disk_command(i);
      if (reuses_tags) exchange.tag = 7;
      session_->run(exchange);
    }
  }

  Wire wire;
  std::size_t intervals = 0;
  Transport carrier = Transport::iscsi;

 private:
  static constexpr std::uint64_t tape_lun = 1;
  static constexpr std::uint32_t fixed_block = 604;

  std::unique_ptr<Session> open() {
    if (random_.one_in(2)) {
      return std::make_unique<IscsiSession>(
          wire, IscsiOptions{.header_digest = random_.one_in(2),
                             .data_digest = random_.one_in(2),
                             .immediate_data = random_.one_in(2),
                             .initial_r2t = random_.one_in(2),
                             .status_in_data = random_.one_in(2),
                             .first_burst = 2048,
                             .max_burst = 4096,
                             .pdu_sizes = fixed_sizes(512 * random_.between(1, 8))});
    }
    carrier = random_.one_in(3) ? Transport::fcip : Transport::fcoe;
    return std::make_unique<FcpSession>(wire,
                                        FcpOptions{.carrier = carrier,
                                                   .relative_offsets = !random_.one_in(3),
                                                   .max_burst = 4096,
                                                   .frame_sizes = fixed_sizes(1024 * random_.between(1, 2))});
  }

  // Neighbours differ in length: a loss that joins two equal FC commands cannot be told from a real fault.
  Exchange disk_command(std::size_t number) {
    const std::uint64_t lba = 1000 * (number + 1);
    const Payload payload(format_, format_.type == 3 ? random_.next() : lba, 1 + number % 12, random_.next());
    intervals += payload.intervals();
    return random_.one_in(2) ? disk_read(format_, lba, payload) : disk_write(format_, lba, payload);
  }

  Exchange tape_command(std::size_t number) {
    const std::size_t length = 100 + 333 * number;
    const Buffer block = tape_block(Lbp::crc32c, length, random_.next());
    ++intervals;
    switch (random_.below(5)) {
      case 0: return tape_write(block);
      case 1: return tape_read(block, length + 3000, 0x02);
      case 2: return tape_read(block, length + 3000).ending({.information = 3000, .wrong_length = true});
      case 3:
        --intervals;
        return tape_read(block, length - 50).ending({.information = -50, .wrong_length = true});
      default: break;
    }
    Exchange fixed{tape_cdb(6, 0x0A, 0x01, number + 1)};
    for (std::size_t i = 0; i <= number; ++i)
      append(fixed.data_out, tape_block(Lbp::crc32c, fixed_block, random_.next()));
    intervals += number;
    return fixed;
  }

  Random random_;
  std::unique_ptr<Session> session_;
  Format format_;
};

constexpr std::uint64_t seeds = 80;

void check_silent(const char* capture, const Packets& packets) {
  const Recording result = analyse(packets);
  CAPTURE(capture);
  CHECK(findings(result).substr(0, 100) == "none");
  CAPTURE(verdicts(result));
  CHECK(result.totals.errors == result.findings().size());
}

// A mirror port with a queue for each direction: the frames of one end come `delay` frames late.
Packets skewed(const Packets& packets, From late, std::size_t delay) {
  const std::uint64_t initiator = get_be(packets.front().bytes, 6, 6);
  Packets result;
  const auto is_late = [&](std::size_t i) {
    return (get_be(packets[i].bytes, 6, 6) == initiator) == (late == From::initiator);
  };
  for (std::size_t i = 0; i < packets.size() + delay; ++i) {
    if (i < packets.size() && !is_late(i)) result.push_back(packets[i]);
    if (i >= delay && is_late(i - delay)) result.push_back(packets[i - delay]);
  }
  return result;
}

}  // namespace

TEST_CASE("mixed traffic is verified whole, also when it is mirrored twice") {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const MixedTraffic traffic(seed);
    CAPTURE(seed, name(traffic.carrier));
    const std::string expected = std::to_string(traffic.intervals) + " intervals";
    CHECK(outcome(analyse(traffic.wire.packets)) == expected);
    CHECK(outcome(analyse(duplicated(traffic.wire.packets, seed % 5))) == expected);
  }
}

TEST_CASE("mixed traffic gives no error whatever part of it is lost") {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const MixedTraffic traffic(seed);
    const Packets& packets = traffic.wire.packets;
    CAPTURE(seed, name(traffic.carrier));
    Random random(seed);
    check_silent("initiator alone", one_direction(packets, From::initiator));
    for (int round = 0; round < 6; ++round) {
      CAPTURE(round);
      check_silent("random loss", dropped_at_random(packets, random.between(3, 20), random.next()));
      check_silent("a burst", dropped(packets, random.below(packets.size()), random.between(2, 12)));
      check_silent("a late start", dropped(packets, 0, random.below(packets.size())));
      check_silent("a snap length", snapped(packets, random.between(60, 1400)));
      check_silent("a mirror with loss",
                   dropped_at_random(duplicated(packets, random.below(3)), 3, random.next()));
    }
  }
}

TEST_CASE("mixed traffic gives no error when one direction is captured late") {
  for (std::uint64_t seed = 0; seed < seeds; ++seed) {
    const MixedTraffic traffic(seed);
    for (const std::size_t delay : {1U, 2U, 5U}) {
      CAPTURE(seed, name(traffic.carrier), delay);
      check_silent("late initiator", skewed(traffic.wire.packets, From::initiator, delay));
      check_silent("late target", skewed(traffic.wire.packets, From::target, delay));
    }
  }
}

}  // namespace t10pi::test

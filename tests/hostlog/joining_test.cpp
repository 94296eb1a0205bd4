#include "hostlog/logs.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

// The sd lines of a READ (10) of 8 blocks, whose guard check failed.
Lines failed_read(unsigned tag, unsigned lba, const std::string& sense = "Logical block guard check failed") {
  const std::string lead = fmt::format("sd 0:0:0:0: [sda] tag#{} ", tag);
  return {lead + "FAILED Result: hostbyte=DID_OK driverbyte=DRIVER_OK cmd_age=0s\n",
          lead + "Sense Key : Aborted Command [current]\n", lead + "Add. Sense: " + sense + "\n",
          lead + fmt::format("CDB: Read(10) 28 20 00 00 {:02x} {:02x} 00 00 08 00\n", lba / 256, lba % 256)};
}

std::string joined(const Lines& lines) {
  std::string text;
  for (const std::string& line : lines) text += line;
  return text;
}

std::string lio_complaint(unsigned lba) {
  return fmt::format("DIFv1 checksum failed on sector {} guard tag 0x1234 csum 0x{:04x}\n", lba, lba);
}

}  // namespace

TEST_CASE("Commands that fail at once keep their own lines") {
  const Lines first = failed_read(1, 0x100);
  const Lines second = failed_read(2, 0x200);
  std::string text = lio_complaint(0x203) + lio_complaint(0x105);
  for (std::size_t at = 0; at < first.size(); ++at) text += first[at] + second[at];
  text +=
      "protection error, dev sda, sector 261 op 0x0:(READ)\nprotection error, dev sda, sector 515 op "
      "0x0:(READ)\n";
  const hostlog::Log log = log_of(text);
  REQUIRE(brief(log) == Lines{"sda guard 515 203/1234", "sda guard 261 105/1234"});
  CHECK(log.events[0].command.lba == 0x200U);
  CHECK(log.events[0].sector == 515U);
  CHECK(log.events[1].command.lba == 0x100U);
}

TEST_CASE("A complaint joins no command of other blocks, another field or another error") {
  const std::string command = joined(
      GENERATE(failed_read(1, 0x108), failed_read(1, 0x100, "Logical block reference tag check failed"),
               failed_read(1, 0x100, "Unrecovered read error")));
  const hostlog::Log log = log_of(lio_complaint(0x107) + command);
  CHECK_FALSE(log.events.at(0).command.lba);
  CHECK(log.count() + log.other_errors == 2);
}

TEST_CASE("A tag that is used again starts another event") {
  CHECK(log_of(joined(failed_read(7, 0x100)) + joined(failed_read(7, 0x100))).count() == 2);
}

TEST_CASE("A multipath device's line is not another failure") {
  CHECK(events_in(joined(failed_read(1, 0x100)) +
                  "protection error, dev sda, sector 256\nprotection error, dev dm-3, sector 256\n") ==
        Lines{"sda guard 256 -/-"});
}

TEST_CASE("An adapter's lines join the command that they are about") {
  const auto [complaint, event] = GENERATE(table<std::string, std::string>({
      {"mpt2sas0: log_info(0x3112043b): originator(PL), code(0x12), sub_code(0x043b)\n", "sda guard 256 -/-"},
      {"iser: PI error found type 0 at sector 805 expected 12ab vs actual 77\n", "sda guard 261 12ab/77"},
      {"9055 BLKGRD: Guard Tag error in cmd 0x28 lba 0x800 blk cnt 0x40 bgstat=x5 bghm=x0\n"
       "9056 BLKGRD: Ref Tag error in cmd 0x28 lba 0x800 blk cnt 0x40 bgstat=x5 bghm=x0\n",
       "sda guard 256 -/-"},
  }));
  const hostlog::Log log = log_of(disk_lines("sda", 4096) + complaint + joined(failed_read(1, 0x100)));
  REQUIRE(brief(log) == Lines{event});
  CHECK(log.events[0].checker == hostlog::Checker::adapter);
  CHECK(log.events[0].line == 3);
}

TEST_CASE("A line without a device's name goes to the one disk that it can be about") {
  const std::string system_disk = "sd 9:0:0:0: [sdz] 1000000 512-byte logical blocks: (1 GB/1 GiB)\n";
  CHECK(log_of(system_disk + lio_complaint(500)).events.at(0).device.empty());
  const std::string two = system_disk + disk_lines("sda", 512) + disk_lines("sdb", 512, 1, 400);
  CHECK(log_of(two + lio_complaint(500)).events.at(0).device == "sda");
  CHECK(log_of(two + lio_complaint(300)).events.at(0).device.empty());
}

TEST_CASE("A sector becomes an LBA by the block length that the disk had at the time") {
  const std::string error = "sda: guard tag error at sector 803 (rcvd 1234, want 0777)\n";
  CHECK(events_in(disk_lines("sda", 512) + error + disk_lines("sda", 4096) + error) ==
        Lines{"sda guard 803 777/1234", "sda guard 103 777/1234"});
  CHECK(events_in(error) == Lines{"sda guard - 777/1234"});
  CHECK(brief(log_of(error, SIZE_MAX, {.block_length = 4096})) == Lines{"sda guard 103 777/1234"});
}

TEST_CASE("What rate limiting hid is counted once") {
  CHECK(log_of(sample_log("lio-zeroed-rate-limited")).suppressed == 4);
  CHECK(log_of(sample_log("nvme-512-rate-limited")).suppressed == 3);
  CHECK(log_of("net_ratelimit: 50 callbacks suppressed\n").suppressed == 0);
}

}  // namespace t10pi::test

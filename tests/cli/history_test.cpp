#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

Packets life_of_a_block() {
  const Payload payload({}, 100, 4);
  return capture_of({read_capacity_16({}), disk_write({}, 100, payload),
                     disk_write({}, 104, Payload({}, 104, 1)),
                     disk_read({}, 100, Payload(payload).flip_bit(2)), unmap(102, 1)});
}

}  // namespace

TEST_CASE("commands --lba lists those that touch the blocks") {
  const Shell shell;
  shell.write("in.pcap", life_of_a_block());
  const auto numbers = [&](const std::string& lbas) {
    return shell.out("t10pi commands in.pcap --lba " + lbas + " | awk 'NR > 1 { print $1 }' | xargs");
  };
  CHECK(numbers("102") == "2 4 5");
  CHECK(numbers("0x67-104") == "2 3 4");
  CHECK(numbers("105-18446744073709551615").empty());
  CHECK(numbers("102 --failed") == "4");
  const std::string json =
      shell.out("t10pi commands in.pcap --lba 102 --format json | python3 -m json.tool --compact");
  CHECK(count_of(json, "\"guards\":[" + std::to_string(Payload({}, 100, 4).guard(2)) + "]") == 2);
  CHECK(has(json, R"("action":"unmap")"));
  for (const char* wrong : {"5-4", "5-", "x", "1-2-3"})
    CHECK(shell.status(std::string("t10pi commands in.pcap --lba ") + wrong) == 2);
}

TEST_CASE("show ends with the history of the failing block, from a file or a pipe") {
  const Shell shell;
  shell.write("in.pcap", life_of_a_block());
  const std::string shown = shell.out("t10pi show in.pcap --command 4");
  const std::string history = unwrapped(shown.substr(shown.find("History of LBA 102")));
  CHECK(has(history, "WRITE (16) write"));
  CHECK(has(history, "> 4 "));
  CHECK(has(history, "error: wrong guard (bit_flip)"));
  CHECK(has(history, "UNMAP unmap"));
  CHECK(shell.out("cat in.pcap | t10pi show - --command 4") == shown);
  CHECK(has(shell.out("t10pi show in.pcap --command 4 --lba 104"), "History of LBA 104"));
  CHECK_FALSE(has(shell.out("t10pi show in.pcap --command 4 --no-history"), "History"));
}

}  // namespace t10pi::test

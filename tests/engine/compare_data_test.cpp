#include "support/fixtures.h"

// Reads without PI against earlier writes.
namespace t10pi::test {
namespace {

// LBAs 100 to 103 are written twice, and 200 to 203 once.
struct Plain : Host {
  Plain() {
    if (GENERATE(false, true)) discover(no_pi);
    write(100, blocks(100, 4, 0), 0);
    write(100, blocks(100, 4, 1), 0);
    write(200, blocks(200, 4), 0);
  }
  [[nodiscard]] Recording compared() const { return result({.compare_data = true}); }
};

}  // namespace

TEST_CASE_METHOD(Plain, "only blocks that were written and read back count as compared") {
  read(102, blocks(102, 4).copy_interval(0, blocks(100, 4, 1), 2).copy_interval(1, blocks(100, 4, 1), 3), 0);
  CHECK(compared().totals.compared == 2);
  CHECK(verdicts(compared()) == "none");
  CHECK(result().totals.compared == 0);
}

TEST_CASE_METHOD(Plain, "an older version without PI is stale, and one changed bit differs") {
  read(100, blocks(100, 4, 1).copy_interval(0, blocks(100, 4, 0), 0).flip_bit(2), 0);
  CHECK(verdicts(compared()) == "stale_read error; read_differs error");
  CHECK(verdicts(result()) == "none");
}

TEST_CASE_METHOD(Plain, "data from another LBA names it") {
  read(100, blocks(100, 4, 1).copy_interval(1, blocks(200, 4), 3), 0);
  REQUIRE(verdicts(compared()) == "read_differs error");
  CHECK(mentions(explanation(compared().last()), "written to lba 203"));
}

TEST_CASE_METHOD(Plain, "a difference without PI needs sole authorship too") {
  run(target_port_groups(2));
  read(100, blocks(100, 4, 1).flip_bit(2), 0);
  CHECK(verdicts(compared()) == "read_differs warning");
}

TEST_CASE_METHOD(Disk, "a write with PI is compared with a read without") {
  write(100, blocks(100, 2));
  read(100, blocks(100, 2).flip_bit(1), 0);
  const Recording recording = result({.compare_data = true});
  CHECK(recording.totals.compared == 2);
  CHECK(verdicts(recording) == "read_differs error");
}

}  // namespace t10pi::test

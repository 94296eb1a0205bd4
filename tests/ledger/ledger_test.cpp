#include "ledger/recent.h"
#include "ledger/write.h"
#include "support/catch.h"

namespace t10pi::ledger {

TEST_CASE("marks keep the widths that they are given, and the guard stands for a content that is not kept") {
  const std::vector<check::Summary> intervals{
      {.app_tag = 1, .guard = 0x1111, .content = 0x0123456789ABCDEF},
      {.app_tag = 2, .ref_tag = 0xA0B0C0D0, .guard = 0x2222, .content = 5}};
  const Marks narrow(intervals, {.guard = 2});
  CHECK(narrow.bytes() == 4);
  CHECK(narrow.at(1).content == 0x2222);
  const Marks wide(intervals, {8, 2, 2, 4});
  CHECK(wide.at(0).content == 0x0123456789ABCDEF);
  CHECK(wide.at(1).app_tag == 2);
  CHECK(wide.at(1).ref_tag == 0xA0B0C0D0);
  CHECK(Marks(std::span(intervals).last(1), {.content = 8}).at(1000).content == 5);
}

TEST_CASE("the commands that lead up to an LBA are found in any order, as far as a break") {
  Recent recent;
  recent.add({108, 116}, 3);
  recent.add({100, 108}, 2);
  recent.add({80, 90}, 1);
  recent.note_failure(3);
  const auto neighbours = recent.leading_up_to({116});
  REQUIRE(neighbours.size() == 2);
  CHECK(neighbours[0].failed);
  CHECK(neighbours[1].command == 2);
}

TEST_CASE("an erasure is forgotten where it is written over") {
  Recent recent;
  recent.add({{100, 200}, 4, 40, "UNMAP"});
  recent.note_write({100, 110});
  CHECK(recent.erasure_of({105, 106}) == nullptr);
  CHECK(recent.erasure_of({150, 151}) != nullptr);
}

}  // namespace t10pi::ledger

#include "support/fixtures.h"

// Causes that take the commands before and after, or the rest of the buffer.
namespace t10pi::test {

TEST_CASE_METHOD(
    Disk, "a later write of the same data makes a flipped bit an unstable page, and other data does not") {
  Payload changed = blocks(100, 8).flip_bit(3);
  run(disk_write(format, 100, changed).ending(guard_failed));
  const bool is_the_same = GENERATE(false, true);
  write(100, is_the_same ? changed.set_data(3, slice(changed.data(3), 0)) : blocks(100, 8));
  const Recording recording = result();
  CHECK(causes(recording) == (is_the_same ? "unstable_page" : "bit_flip"));
  CHECK(recording.commands.at(3).diagnoses.size() == 1);
  CHECK(recording.commands.at(3).relies_on.size() == (is_the_same ? 1 : 0));
}

TEST_CASE_METHOD(Host, "every piece of a split I/O is named, in whatever order they end") {
  discover({1, 4096, 1});
  std::vector<Task> pieces;
  pieces.reserve(4);
  for (std::uint64_t piece = 0; piece < 4; ++piece)
    pieces.push_back(
        session->start(disk_write(format, 1000 + 2 * piece, Payload(format, 1000 + 16 * piece, 2))));
  if (GENERATE(false, true)) std::ranges::reverse(pieces);
  for (Task& piece : pieces) session->finish(piece);
  CHECK(causes(result()) == "split_io_seed");
  CHECK(result().findings().size() == 6);
}

TEST_CASE_METHOD(Disk,
                 "a bad read cites the UNMAP or zone reset before it, unless the blocks were written since") {
  const bool by_zone = GENERATE(false, true);
  run(by_zone ? Exchange{block_cdb(16, 0x94, {96, 0, 0, 0x04})} : unmap(100, 8));
  run(disk_read(format, 100, blocks(100, 1)).refused(guard_failed));
  CHECK(mentions(explanation(result().last()), by_zone ? "zone reset" : "unmap"));
  write(100, blocks(100, 1));
  run(disk_read(format, 100, blocks(100, 1)).refused(guard_failed));
  CHECK_FALSE(mentions(explanation(result().last()), "discarded"));
}

TEST_CASE_METHOD(Disk, "half of an escape is named where the blocks look unwritten") {
  const bool has_data = GENERATE(false, true);
  Payload payload = blocks(100, 4);
  for (std::size_t at = 0; at < 4; ++at)
    (has_data ? payload : payload.set_data(at, Buffer(512))).set_ref_tag(at, 0xFFFFFFFF);
  read(100, payload);
  CHECK(causes(result()) == (has_data ? "constant_tag" : "incomplete_escape"));
}

TEST_CASE_METHOD(Disk, "PI ends early only if it never recovers") {
  const std::size_t end = GENERATE(11U, 12U);
  Payload payload = blocks(100, 12);
  for (std::size_t at = 4; at < end; ++at) payload.set_tuple(at, Random(at).next());
  write(100, payload);
  CHECK(mentions(causes(result()), "pi_ends_early") == (end == 12));
}

TEST_CASE_METHOD(Disk, "FFFFh over written zeros is their IP checksum") {
  write(100, blocks(100, 1).set_data(0, Buffer(512)).set_guard(0, 0xFFFF));
  CHECK(causes(result()) == "ip_checksum");
}

TEST_CASE_METHOD(
    Host, "type 2 tags that are off alike are another writer's, if the capture did not see them written") {
  discover(type2);
  read(100, Payload(format, 7000, 4));
  CHECK(causes(result()) == "foreign_tag_scheme");
}

}  // namespace t10pi::test

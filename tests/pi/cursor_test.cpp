#include <algorithm>
#include <map>
#include <random>

#include "pi/interval_cursor.h"
#include "pi/tape_crc.h"
#include "support/catch.h"
#include "support/crc.h"

namespace t10pi::pi {
namespace {

using test::Buffer;

// Piece n is frame n, and keeps the offset that it has in the buffer.
std::vector<Chunk> cut_at_random(const Buffer& bytes, std::mt19937& random) {
  std::vector<Chunk> pieces;
  for (std::uint32_t at = 0; at < bytes.size();) {
    const std::size_t most = random() % 2 == 0 ? 3 : 70;
    const std::size_t size = std::min(1 + random() % most, bytes.size() - at);
    pieces.push_back({Bytes(bytes).subspan(at, size), {pieces.size() + 1}, at});
    at += static_cast<std::uint32_t>(size);
  }
  return pieces;
}

Buffer bytes_at(std::span<const Place> places, const Buffer& all) {
  Buffer bytes;
  for (const Place& place : places) {
    std::ranges::copy(Bytes(all).subspan(place.offset, place.length), std::back_inserter(bytes));
  }
  return bytes;
}

Buffer distinct_bytes(std::size_t size) {
  Buffer bytes(size);
  for (std::size_t at = 0; at < size; ++at) bytes[at] = static_cast<std::uint8_t>(at);
  return bytes;
}

}  // namespace

TEST_CASE("intervals come out whole however their bytes are cut and ordered") {
  constexpr std::size_t size = 24;
  std::mt19937 random(GENERATE(range(0U, 100U)));
  const Buffer buffer = distinct_bytes(10 * size);
  std::vector<Chunk> pieces = cut_at_random(buffer, random);
  std::ranges::shuffle(pieces, random);

  Budget budget(1 << 20);
  IntervalCursor cursor({size - 8}, budget);
  std::map<std::uint64_t, int> times_seen;
  for (const Chunk& piece : pieces) {
    cursor.feed(piece.frame_offset, piece, [&](const WholeInterval& whole) {
      ++times_seen[whole.index];
      const Bytes original = Bytes(buffer).subspan(whole.index * size, size);
      REQUIRE(std::ranges::equal(whole.bytes, original));
      REQUIRE(std::ranges::equal(bytes_at(whole.tuple_places, buffer), original.last(8)));
    });
  }
  CHECK(times_seen.size() == 10);
  CHECK(std::ranges::all_of(times_seen, [](const auto& entry) { return entry.second == 1; }));
}

TEST_CASE("a cursor stops keeping partial intervals when memory runs out") {
  Budget budget(4096);
  IntervalCursor cursor({1016}, budget);
  const Buffer one_byte{1};
  for (std::uint64_t index = 0; index < 3; ++index)
    cursor.feed(index * 1024, {one_byte}, [](const WholeInterval&) {});
  CHECK_FALSE(cursor.starved());
  for (std::uint64_t index = 3; index < 9; ++index)
    cursor.feed(index * 1024, {one_byte}, [](const WholeInterval&) {});
  CHECK(cursor.starved());
}

TEST_CASE("a tape block's last four bytes are its CRC however it is cut") {
  std::mt19937 random(GENERATE(range(0U, 100U)));
  const Buffer block = distinct_bytes(5 + random() % 200);
  TapeBlockCursor cursor(TapeMethod::crc32c, true);
  for (const Chunk& piece : cut_at_random(block, random)) cursor.feed(piece);

  const Bytes data = Bytes(block).first(block.size() - 4);
  CHECK(cursor.computed(TapeMethod::crc32c) == test::crc32c(data));
  CHECK(cursor.computed(TapeMethod::rs_crc) == test::rs_crc(data));
  CHECK(cursor.sent(TapeMethod::rs_crc) == be32(block, data.size()));
  CHECK(std::ranges::equal(bytes_at(cursor.crc_places(), block), Bytes(block).last(4)));
}

}  // namespace t10pi::pi

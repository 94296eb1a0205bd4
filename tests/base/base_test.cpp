#include <bitset>
#include <random>
#include <string>

#include "base/crc32.h"
#include "base/extent_map.h"
#include "base/lru_map.h"
#include "base/lun.h"
#include "base/range_set.h"
#include "support/catch.h"

namespace t10pi {

TEST_CASE("the 32-bit CRCs give their published check values, in one piece or two") {
  const std::vector<std::uint8_t> digits{'1', '2', '3', '4', '5', '6', '7', '8', '9'};
  const std::size_t cut = GENERATE(0U, 4U, 9U);
  const Bytes all = digits;
  CHECK(crc32c(crc32c(0, all.first(cut)), all.subspan(cut)) == 0xE3069283);
  CHECK(crc32(crc32(0, all.first(cut)), all.subspan(cut)) == 0xCBF43926);
}

TEST_CASE("a range set agrees with a bitmap") {
  constexpr std::size_t size = 96;
  std::mt19937 random(GENERATE(range(0U, 50U)));
  RangeSet set;
  std::bitset<size> covered;
  for (int step = 0; step < 30; ++step) {
    const std::uint64_t begin = random() % size;
    const Range added{begin, std::min<std::uint64_t>(size, begin + random() % 9)};
    std::bitset<size> wanted;
    for (std::uint64_t at = added.begin; at < added.end; ++at) wanted[at] = !covered[at];
    covered |= wanted;

    std::bitset<size> fresh;
    set.add(added, [&](Range part) {
      for (std::uint64_t at = part.begin; at < part.end; ++at) fresh.flip(at);
    });
    std::bitset<size> missing;
    for (const Range hole : set.missing({0, size})) {
      for (std::uint64_t at = hole.begin; at < hole.end; ++at) missing.flip(at);
    }
    REQUIRE(fresh == wanted);
    REQUIRE(missing == ~covered);
  }
}

TEST_CASE("an extent map answers as an array of values would") {
  constexpr std::uint64_t size = 4000;
  std::mt19937_64 random(GENERATE(1U, 2U, 3U));
  const auto some_range = [&] {
    const std::uint64_t begin = random() % size;
    return Range{begin, std::min(size, begin + random() % (random() % 200 == 0 ? size : 8))};
  };
  ExtentMap map;
  std::vector<std::uint64_t> values(size);  // 0 for none.
  for (std::uint64_t step = 1; step <= 6000; ++step) {
    const Range changed = some_range();
    const std::uint64_t value = random() % 5 == 0 ? 0 : step;
    map.assign(changed, value != 0 ? std::optional(value) : std::nullopt);
    std::fill_n(&values[changed.begin], changed.size(), value);
    if (step % 1000 == 0) {
      map.erase_values_below(step - 300);
      std::ranges::replace_if(values, [&](std::uint64_t each) { return each < step - 300; }, 0);
    }

    const Range asked = step % 50 == 0 ? Range{0, size} : some_range();
    std::vector<std::uint64_t> answer;
    map.for_each(asked, [&](const ExtentMap::Extent& extent) {
      answer.resize(extent.range.begin - asked.begin);
      answer.resize(extent.range.end - asked.begin, extent.value);
    });
    answer.resize(asked.size());
    REQUIRE(std::ranges::equal(answer, std::span(values).subspan(asked.begin, asked.size())));
  }
  map.assign({0, ~std::uint64_t{0}}, std::nullopt);
  CHECK(map.empty());
}

TEST_CASE("an LRU map drops what went unused the longest") {
  LruMap<int, std::string> map;
  for (const int key : {1, 2, 3}) map.emplace(key, std::to_string(key));
  map.find(1);
  map.emplace(2, "two");
  CHECK(map.trim(2));
  CHECK(map.find(3) == nullptr);
  CHECK(*map.find(2) == "two");
  CHECK_FALSE(map.trim(2));
}

TEST_CASE("a LUN is shown as its number in the usual schemes, else in hex") {
  CHECK(Lun{0x0005'0000'0000'0000}.text() == "5");
  CHECK(Lun{0x412C'0000'0000'0000}.text() == "300");
  CHECK(Lun{0xC101'0000'0000'0000}.text() == "0xc101000000000000");
  CHECK(Lun{0x0001'0002'0000'0000}.text() == "0x0001000200000000");
}

}  // namespace t10pi

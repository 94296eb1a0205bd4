#include <filesystem>
#include <fstream>
#include <iterator>

#include "fuzz/targets.h"
#include "support/catch.h"

namespace t10pi::fuzz {

TEST_CASE("every target's seeds reach its checks") {
  const Target& target = targets()[GENERATE(range(std::size_t{0}, targets().size()))];
  Reach sum;
  for (const Buffer& seed : target.seeds(true)) {
    const Reach reach = target.run(seed);
    sum.checked += reach.checked;
    sum.faults += reach.faults;
  }
  INFO(target.name);
  CHECK(sum.checked > 0);
  CHECK(sum.faults > 0);
}

// A file's name starts with that of its target.
TEST_CASE("inputs that once broke a target no longer do") {
  std::size_t files = 0;
  std::size_t replayed = 0;
  for (const auto& entry : std::filesystem::directory_iterator(T10PI_REGRESSIONS)) {
    ++files;
    std::ifstream file(entry.path(), std::ios::binary);
    const Buffer bytes(std::istreambuf_iterator<char>(file), {});
    for (const Target& target : targets()) {
      if (!entry.path().filename().string().starts_with(target.name)) continue;
      INFO(entry.path());
      CHECK_NOTHROW(target.run(bytes));
      ++replayed;
    }
  }
  CHECK(files > 0);
  CHECK(replayed == files);
}

}  // namespace t10pi::fuzz

#include <filesystem>
#include <fstream>
#include <iterator>

#include "fuzz/targets.h"
#include "support/catch.h"
#include "support/pcap_file.h"

namespace t10pi::fuzz {

TEST_CASE("every target's seeds reach the checking of intervals") {
  const Target& target = targets()[GENERATE(range(std::size_t{0}, targets().size()))];
  std::uint64_t verified = 0;
  std::uint64_t errors = 0;
  for (const char* sample : {"iscsi-type3-faults", "fcoe-type1-faults", "iscsi-type1-commands-faults"}) {
    for (const Input& seed : target.seeds(test::load_sample(sample))) {
      const events::Totals totals = target.run(decode(encode(seed)));
      verified += totals.verified();
      errors += totals.errors;
    }
  }
  INFO(target.name);
  CHECK(verified > 0);
  CHECK(errors > 0);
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
      CHECK_NOTHROW(target.run(decode(bytes)));
      ++replayed;
    }
  }
  CHECK(files > 0);
  CHECK(replayed == files);
}

}  // namespace t10pi::fuzz

#include "causes/patterns.h"

#include <cmath>
#include <random>

#include "support/catch.h"

namespace t10pi::causes {
namespace {

// 2000 commands on two paths to one unit, of which some fail at random until a test says otherwise.
struct Capture {
  explicit Capture(unsigned seed = 1, std::size_t count = 24) : random(seed) {
    for (int each = 0; each < 2000; ++each) traffic.push_back({random() % 2, 0, random() % 1'000'000});
    for (std::size_t each = 0; each < count; ++each) {
      const auto byte = static_cast<std::uint32_t>(random() % 512);
      commands.push_back({traffic[each], 1});
      flips.push_back({traffic[each], {byte, static_cast<std::uint8_t>(random() % 8)}, 512});
    }
  }
  [[nodiscard]] std::vector<Pattern> patterns() const {
    const auto name = [](std::uint64_t number) { return "number " + std::to_string(number); };
    return find_patterns({flips, commands, traffic, name, name});
  }
  [[nodiscard]] std::string names() const {
    std::string text;
    for (const Pattern& pattern : patterns()) text += pattern.name;
    return text;
  }

  std::mt19937 random;
  std::vector<Whereabouts> traffic;
  std::vector<FailedCommand> commands;
  std::vector<Flip> flips;
};

}  // namespace

TEST_CASE("failures that share nothing have a pattern no more often than its odds allow") {
  int named = 0;
  for (unsigned seed = 0; seed < 300; ++seed) named += !Capture(seed, 2 + seed % 30).names().empty();
  CHECK(named <= 2);
}

TEST_CASE_METHOD(Capture, "24 flips of one bit prove a stuck bit, at the odds of the binomial") {
  for (Flip& flip : flips) flip.at.bit = 2;
  REQUIRE(names() == "same_bit");
  CHECK(patterns()[0].findings == 24);
  CHECK(std::log2(patterns()[0].chance) == Approx(-3 * 23));
}

TEST_CASE_METHOD(Capture, "one damaged block that is read again and again is no pattern") {
  std::ranges::fill(flips, flips[0]);
  std::ranges::fill(commands, commands[0]);
  CHECK(names().empty());
}

TEST_CASE_METHOD(Capture, "failures may share a byte, or an offset of their tags") {
  if (GENERATE(false, true)) {
    for (Flip& flip : flips) flip.at.byte = 77;
  } else {
    for (FailedCommand& command : commands) command.tag_offset = -2048;
  }
  CHECK(names() == "same_offset");
}

TEST_CASE_METHOD(Capture, "failures share a path only if others carried traffic") {
  for (FailedCommand& command : commands) command.where.path = 1;
  CHECK(names() == "one_path");
  for (Whereabouts& each : traffic) each.path = 1;
  CHECK(names().empty());
}

TEST_CASE_METHOD(Capture, "failures share a range only if traffic went elsewhere too") {
  for (FailedCommand& command : commands) command.where.lba %= 5000;
  CHECK(names() == "one_range");
  for (Whereabouts& each : traffic) each.lba %= 5000;
  CHECK(names().empty());
}

}  // namespace t10pi::causes

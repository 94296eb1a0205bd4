#include "support/catch.h"
#include "units/paths.h"

namespace t10pi::units {
namespace {

constexpr Nanoseconds second = 1'000'000'000;

struct Fabric {
  std::shared_ptr<Path> log_in(std::uint64_t nexus, const std::string& target, Moment when = {},
                               const std::string& group = "1") {
    return paths.find({nexus, transport::Protocol::iscsi, "host", target, true, group}, {}, when);
  }

  events::Sink sink;
  ledger::Ledger ledger{1U << 20U, sink};
  Paths paths{[](std::uint64_t) { return FormatOverride{}; }, sink, ledger};
};

}  // namespace

TEST_CASE_METHOD(Fabric, "every path to a unit follows a merge, whichever gave the identifier") {
  const auto first = log_in(1, "a");
  const auto second_path = log_in(2, "b");
  const auto third = log_in(3, "b");
  paths.identify(*first, 1, "naa.5");
  CHECK(first->unit != third->unit);
  paths.identify(*second_path, 2, "naa.5");
  CHECK(first->unit == third->unit);
  CHECK(first->unit == log_in(4, "b")->unit);
}

TEST_CASE_METHOD(Fabric, "another portal group is another port, whose LUNs may be other units") {
  CHECK(log_in(1, "a", {}, "1")->unit != log_in(2, "a", {}, "2")->unit);
}

TEST_CASE_METHOD(Fabric,
                 "a time without a login puts earlier writes in doubt, and a quick reconnect does not") {
  const Authorship& authorship = log_in(1, "a", {1, 0})->unit->authorship;
  paths.on_logout(1, {10, second});
  log_in(2, "a", {20, second + second / 10});
  CHECK(authorship.doubt_since({5}).empty());
  paths.on_logout(2, {30, 2 * second});
  log_in(3, "a", {40, 600 * second});
  CHECK_FALSE(authorship.doubt_since({25}).empty());
  CHECK(authorship.doubt_since({45}).empty());
}

TEST_CASE("a format says how sure it is: the user's word, then the capture's") {
  DiskFormat disk({.block_length = 4096}, false);
  disk.observe({{pi::ProtectionType::type1, 512, 1}, 7, "READ CAPACITY (16)"});
  CHECK(disk.known() == pi::Format{pi::ProtectionType::type1, 4096, 1});
  CHECK(disk.describe(disk.known(), 9).source == events::Source::user);

  DiskFormat shown({}, false);
  shown.observe({{pi::ProtectionType::type1, 512, 1}, 7, "READ CAPACITY (16)"});
  CHECK(shown.describe(shown.known(), 9).learned_in == 7);
  shown.doubt();
  CHECK(shown.is_questioned_by({}, 520, shown.known()));
}

TEST_CASE("a format with metadata has no layout until its guard is known") {
  DiskFormat disk({}, true);
  disk.observe(
      {{.type = pi::ProtectionType::type1, .block_length = 4096, .metadata_length = 16, .pi_first = false}});
  CHECK_FALSE(disk.for_transfer(4112).layout());
  disk.observe({{.guard_bits = 64}});
  CHECK(disk.for_transfer(4112).layout() == pi::Layout{4096, 1, {16, 64}});
}

}  // namespace t10pi::units

#include <functional>

#include "hostlog/logs.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using causes::Cause;
using TagOf = std::function<std::uint64_t(std::uint64_t lba)>;

// As the block layer logs reads that fail at their first block.
std::string tag_errors(unsigned block_length, std::initializer_list<std::uint64_t> lbas,
                       const TagOf& tag_of) {
  std::string text;
  for (const std::uint64_t lba : lbas)
    text +=
        fmt::format("sda: ref tag error at location {} (rcvd {})\n", lba * block_length / 512, tag_of(lba));
  return text;
}

std::vector<std::optional<Cause>> causes_in(const std::string& text) {
  const hostlog::Log log = log_of(text);
  std::vector<std::optional<Cause>> found;
  found.reserve(log.events.size());
  for (const hostlog::Event& event : log.events) found.push_back(event.cause);
  return found;
}

}  // namespace

TEST_CASE("Wrong tags show their cause, with or without the lines that announce the disk") {
  const auto [cause, length, tag_of] = GENERATE(table<Cause, unsigned, TagOf>({
      {Cause::constant_offset, 512, [](std::uint64_t lba) { return lba - 63; }},
      {Cause::constant_offset, 4096, [](std::uint64_t lba) { return lba + 256; }},
      {Cause::sector_units, 4096, [](std::uint64_t lba) { return lba * 8; }},
      {Cause::tag_byte_order, 512,
       [](std::uint64_t lba) { return (lba & 0xFFU) << 24U | (lba >> 8U) << 16U; }},
      {Cause::constant_tag, 512, [](std::uint64_t) { return 0xFFFFFFFFU; }},
  }));
  const bool announced = GENERATE(true, false);
  CAPTURE(name(cause), length, announced);
  const std::string text =
      (announced ? disk_lines("sda", length) : "") + tag_errors(length, {1000, 1517, 4242}, tag_of);
  CHECK(causes_in(text) == std::vector<std::optional<Cause>>(3, cause));
  // A constant tag says nothing of the block length.
  const bool tells_lba = announced || cause != Cause::constant_tag;
  CHECK(log_of(text).events.at(1).lba == (tells_lba ? std::optional<std::uint64_t>(1517) : std::nullopt));
}

TEST_CASE("One wrong tag is no offset, however often it is read") {
  const TagOf low = [](std::uint64_t lba) { return lba - 63; };
  CHECK(causes_in(disk_lines("sda", 512) + tag_errors(512, {1000, 1000, 1000}, low)) ==
        std::vector<std::optional<Cause>>(3));
}

TEST_CASE("A tag that breaks the pattern is left out of it") {
  const TagOf mostly_low = [](std::uint64_t lba) { return lba == 2000 ? 7 : lba - 63; };
  CHECK(causes_in(disk_lines("sda", 512) + tag_errors(512, {1000, 2000, 3000}, mostly_low)) ==
        std::vector<std::optional<Cause>>{Cause::constant_offset, std::nullopt, Cause::constant_offset});
}

TEST_CASE("Two devices' tags make no pattern") {
  CHECK(
      causes_in(
          disk_lines("sda", 512) + disk_lines("sdb", 512, 1) +
          "sda: ref tag error at location 100 (rcvd 90)\nsdb: ref tag error at location 200 (rcvd 190)\n") ==
      std::vector<std::optional<Cause>>(2));
}

TEST_CASE("Wrong guards show their cause at every width") {
  const auto [values, cause] = GENERATE(table<std::string, std::optional<Cause>>({
      {"rcvd 0000, want 12ab", Cause::zeroed_pi},
      {"rcvd ed54, want 12ab", Cause::crc_parameters},
      {"rcvd 12ab, want 0000", Cause::stale_pi},
      {"rcvd efcdab8967452301, want 0123456789abcdef", Cause::byte_swapped},
      {"rcvd 12aa, want 12ab", std::nullopt},
  }));
  CAPTURE(values);
  CHECK(causes_in("nvme0n1: guard tag error at sector 800 (" + values + ")") == std::vector{cause});
}

TEST_CASE("A zero guard with tags that are set is no zeroed tuple") {
  const auto line = [](const std::string& tag) {
    return "DIF ERROR in cmd 0x28 lba 0x64 act ref tag=" + tag +
           ", exp ref_tag=0x64, act app tag=0x0, exp app tag=0x0, act guard=0x0, exp guard=0xabcd.";
  };
  CHECK(causes_in(line("0x64")).at(0) == Cause::guard_not_generated);
  CHECK(causes_in(line("0x0")).at(0) == Cause::zeroed_pi);
}

}  // namespace t10pi::test

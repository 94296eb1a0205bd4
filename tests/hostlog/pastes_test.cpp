#include <algorithm>
#include <functional>

#include "hostlog/logs.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using Paste = std::function<std::string(const std::string& log)>;

Lines lines_of(const std::string& text) {
  Lines lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

Paste each_line(const std::function<std::string(std::string)>& change) {
  return [change](const std::string& log) {
    std::string text;
    for (const std::string& line : lines_of(log)) text += change(line);
    return text;
  };
}

Paste between(const std::string& before, const std::string& after) {
  return each_line([=](const std::string& line) { return before + line + after; });
}

Paste each_space(const std::string& replacement) {
  return [=](const std::string& log) {
    std::string text;
    for (const char c : log) text += c == ' ' ? replacement : std::string(1, c);
    return text;
  };
}

Paste utf16(bool big_endian) {
  return [=](const std::string& log) {
    std::string text = big_endian ? "\xFE\xFF" : "\xFF\xFE";
    for (const char c : between("", "\r\n")(log))
      text += big_endian ? std::string{'\0', c} : std::string{c, '\0'};
    return text;
  };
}

// As a mail program does, at spaces, or as a terminal does, anywhere.
Paste wrapped(std::size_t width, bool at_spaces, const std::string& quote = "") {
  return each_line([=](std::string line) {
    std::string text;
    while (line.size() > width) {
      const std::size_t cut = at_spaces ? std::min(width, line.rfind(' ', width)) : width;
      text += quote + line.substr(0, cut) + "\n";
      line.erase(0, at_spaces ? cut + 1 : cut);
    }
    return text + quote + line + "\n";
  });
}

std::string newest_first(const std::string& log) {
  Lines lines = lines_of(log);
  std::ranges::reverse(lines);
  std::string text;
  for (const std::string& line : lines) text += line + "\n";
  return text;
}

std::string each_sample_log() {
  const char* const name =
      GENERATE("lio-4096-swapped-guard-syslog", "lio-two-disks-syslog", "lio-zeroed-rate-limited",
               "nvme-4096-guard64-journal", "nvme-512-rate-limited", "scsi-debug-type2-cdb32-journal",
               "scsi-debug-type3-4096-dmesg-T");
  return sample_log(name);
}

// All that is known of each event but its line.
Lines in_full(const std::string& text) {
  const hostlog::Log log = log_of(text);
  Lines lines = brief(log);
  for (std::size_t at = 0; at < lines.size(); ++at) {
    const hostlog::Event& event = log.events[at];
    lines[at] += fmt::format(" {} {} {} {}", event.command.lba.value_or(0), event.command.cdb.size(),
                             event.sector.value_or(0), name(event.checker));
  }
  return lines;
}

}  // namespace

TEST_CASE("A log gives the same events however it is pasted") {
  const std::string log = each_sample_log();
  const Lines expected = in_full(log);
  REQUIRE_FALSE(expected.empty());
  const std::vector<std::pair<const char*, Paste>> pastes{
      {"CRLF", between("", "\r\n")},
      {"CR", between("", "\r")},
      {"UTF-16LE", utf16(false)},
      {"UTF-16BE", utf16(true)},
      {"byte-order mark", [](const std::string& text) { return "\xEF\xBB\xBF" + text; }},
      {"colours", each_space("\x1b[0m \x1b[1;31m")},
      {"colours through syslog", each_space("#033[0m #033[31m")},
      {"no-break spaces", each_space("\xC2\xA0")},
      {"quoted", between("> > ", "\n")},
      {"double spacing", between("", "\n\n")},
      {"one line", between("", " ")},
      {"JSON", between(R"({"PRIORITY":"3","MESSAGE":")", "\"}\n")},
      {"one string", between("", "\\n")},
      {"wrapped and quoted", wrapped(72, true, "> ")},
      {"wrapped tightly", wrapped(40, true)},
      {"newest first", newest_first},
  };
  for (const auto& [how, paste] : pastes) {
    CAPTURE(how);
    CHECK(in_full(paste(log)) == expected);
  }
}

TEST_CASE("A terminal may wrap a log in the middle of any word or number") {
  const std::string log = sample_log(
      GENERATE("lio-two-disks-syslog", "scsi-debug-type2-cdb32-journal", "nvme-4096-guard64-journal"));
  const Lines expected = in_full(log);
  for (std::size_t width = 80; width <= 132; ++width) {
    CAPTURE(width);
    CHECK(in_full(wrapped(width, false)(log)) == expected);
  }
}

TEST_CASE("Text after a paste does not lengthen its last number") {
  CHECK(
      events_in("[ 1.0] DIFv1 checksum failed on sector 9 guard tag 0x0777 csum 0x12ab\nA reboot helps.\n") ==
      Lines{"- guard 9 12ab/777"});
}

TEST_CASE("Line numbers count every kind of line end, and do not depend on how the bytes arrive") {
  const std::string text = utf16(false)(sample_log("lio-two-disks-syslog"));
  const hostlog::Log log = log_of(text, GENERATE(1U, 7U, 100000U));
  CHECK(log.lines == 61);
  REQUIRE(log.count() == 6);
  CHECK(log.events[1].line == 31);
}

TEST_CASE("A message is found wherever it lies in a very long line") {
  const std::string message = " sda: guard tag error at sector 3 (rcvd 0777, want 12ab) ";
  std::string line;
  std::uint64_t count = 0;
  for (; line.size() < 200000; ++count) line += std::string(count % 97, 'x') + message;
  const hostlog::Log log = log_of(line);
  CHECK(log.lines == 1);
  CHECK(brief(log) == Lines(count, "sda guard 3 12ab/777"));
}

TEST_CASE("A long log is joined across its batches, in either order") {
  std::string log = disk_lines("sda", 512);
  constexpr unsigned failures = 3000;
  for (unsigned lba = 1; lba <= failures; ++lba) {
    log += fmt::format(
        "[{0}.1] REF check failed on sector {0}\n[{0}.2] sd 0:0:0:0: [sda] CDB: 28 20 00 00 {1:02x} {2:02x} "
        "00 00 01 00\n"
        "[{0}.3] protection error, dev sda, sector {0}\n",
        lba, lba / 256, lba % 256);
  }
  const hostlog::Log read = log_of(GENERATE(true, false) ? newest_first(log) : log);
  REQUIRE(read.count() == failures);
  std::uint64_t lba = 0;
  std::size_t in_place = 0;
  for (const hostlog::Event& event : read.events) {
    ++lba;
    if (event.lba == lba && event.command.lba == lba && event.sector == lba) ++in_place;
  }
  CHECK(in_place == read.events.size());
}

}  // namespace t10pi::test

#include "report/safe_text.h"

#include <limits>

#include "report/wording.h"
#include "support/catch.h"

namespace t10pi::report {

TEST_CASE("Ordinary text is left alone") {
  for (const char* text : {"", "iqn.2024-01.example:host", "C:\\dir\\a b", "gr\xc3\xbc\xc3\x9f",
                           "\xe6\x97\xa5", "\xf0\x9f\x92\xbe"}) {
    CHECK(safe_text(text) == text);
  }
}

TEST_CASE("Controls, broken UTF-8 and hidden characters are spelled out") {
  CHECK(safe_text(std::string("a\0b", 3)) == R"(a\x00b)");
  CHECK(safe_text("\x1b[2J\r\n\t\x7f") == R"(\x1b[2J\x0d\x0a\x09\x7f)");
  CHECK(safe_text("\xc2\x9b") == R"(\u{9b})");
  CHECK(safe_text("\x9b") == R"(\x9b)");
  CHECK(safe_text(std::string{'\xe2', '\x80', '\xae'}) == R"(\u{202e})");
  CHECK(safe_text("\xef\xbf\xbf") == R"(\u{ffff})");
  CHECK(safe_text("\xc0\x9b") == R"(\xc0\x9b)");                  // An overlong escape.
  CHECK(safe_text("\xed\xa0\x80") == R"(\xed\xa0\x80)");          // A surrogate.
  CHECK(safe_text("\xf4\x90\x80\x80") == R"(\xf4\x90\x80\x80)");  // Beyond Unicode.
  CHECK(safe_text("\xe6\x97") == R"(\xe6\x97)");
  CHECK(safe_text("\xe6z\xc3\xbc") == "\\xe6z\xc3\xbc");
}

TEST_CASE("A CSV field starts no formula and ends no cell") {
  CHECK(csv_field("plain-name") == "plain-name");
  CHECK(csv_field("=1+1") == "'=1+1");
  CHECK(csv_field("+1") == "'+1");
  CHECK(csv_field("-1") == "'-1");
  CHECK(csv_field("@A1") == "'@A1");
  CHECK(csv_field("  =1") == "  '=1");
  CHECK(csv_field("\t=1") == R"(\x09=1)");
  CHECK(csv_field("a;=1") == "\"a;'=1\"");
  CHECK(csv_field("a,\"b\"") == R"("a,""b""")");
}

TEST_CASE("XML and shell text are quoted") {
  CHECK(xml_text("<a b=\"&\">\x01") == R"(&lt;a b=&quot;&amp;&quot;&gt;\x01)");
  CHECK(shell_word("dir/a-1.pcap") == "dir/a-1.pcap");
  CHECK(shell_word("$(x) it's") == R"('$(x) it'\''s')");
  CHECK(shell_word("") == "''");
}

TEST_CASE("Numbers and times read well at their extremes") {
  CHECK(grouped(0) == "0");
  CHECK(grouped(999) == "999");
  CHECK(grouped(1000) == "1,000");
  CHECK(grouped(std::numeric_limits<std::uint64_t>::max()) == "18,446,744,073,709,551,615");
  CHECK(duration_text(412'000) == "412 us");
  CHECK(duration_text(3'000'000, 1'000'000) == "-2.00 ms");
  CHECK(seconds_between(std::numeric_limits<Nanoseconds>::min(), std::numeric_limits<Nanoseconds>::max()) >
        1.8e10);
  CHECK(time_of_day(1'700'000'000'123'456'789) == "22:13:20.123456");
  CHECK(time_of_day(-1000) == "23:59:59.999999");
}

}  // namespace t10pi::report

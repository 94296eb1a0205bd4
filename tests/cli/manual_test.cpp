#include <algorithm>
#include <filesystem>
#include <fstream>
#include <span>
#include <sstream>

#include "cli/shell.h"
#include "support/catch.h"

namespace t10pi::test {
namespace {

using Lines = std::vector<std::string>;

struct Example {
  std::string command;
  Lines output;
};

Lines lines_of(std::istream&& text) {
  Lines lines;
  for (std::string line; std::getline(text, line);) lines.push_back(line);
  return lines;
}

// In a code block, each line that starts with a prompt, and what follows it.
std::vector<Example> examples_in(const std::filesystem::path& page) {
  std::vector<Example> examples;
  bool is_in_example = false;
  for (const std::string& line : lines_of(std::ifstream(page))) {
    if (line.starts_with("$ ")) {
      examples.push_back({line.substr(2)});
      is_in_example = true;
    } else if (line.starts_with("```")) {
      is_in_example = false;
    } else if (is_in_example) {
      examples.back().output.push_back(line);
    }
  }
  return examples;
}

// A line of three dots stands for any number of lines.
bool fits(std::span<const std::string> shown, std::span<const std::string> printed) {
  if (shown.empty()) return printed.empty();
  if (shown.front().find_first_not_of(". ") == std::string::npos && has(shown.front(), "..."))
    return fits(shown.subspan(1), printed) || (!printed.empty() && fits(shown, printed.subspan(1)));
  return !printed.empty() && shown.front() == printed.front() && fits(shown.subspan(1), printed.subspan(1));
}

}  // namespace

TEST_CASE("An example fits only what it shows") {
  const Lines printed{"a", "b", "c"};
  CHECK(fits(Lines{"a", "  ...", "c"}, printed));
  CHECK(fits(Lines{"...", "b", "..."}, printed));
  CHECK_FALSE(fits(Lines{"a", "b"}, printed));
  CHECK_FALSE(fits(Lines{"a", "...", "b"}, printed));
  CHECK_FALSE(fits(Lines{"a", "", "c"}, printed));
}

TEST_CASE("The manual's examples print what it shows") {
  std::vector<std::filesystem::path> pages{T10PI_SOURCE "/README.md"};
  for (const auto& entry : std::filesystem::directory_iterator(T10PI_SOURCE "/docs")) {
    if (entry.path().extension() == ".md") pages.push_back(entry.path());
  }
  std::size_t count = 0;
  for (const std::filesystem::path& page : pages) {
    const Shell shell;
    REQUIRE(shell.status(R"(ln -s "$S" samples)") == 0);
    for (const Example& example : examples_in(page)) {
      const std::string printed = shell.out("{ " + example.command + "; } 2>&1");
      INFO(page.filename() << ": $ " << example.command << '\n' << printed);
      CHECK(fits(example.output, lines_of(std::istringstream(printed))));
      ++count;
    }
  }
  CHECK(count > 10);
}

}  // namespace t10pi::test

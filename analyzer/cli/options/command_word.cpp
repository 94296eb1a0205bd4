#include "cli/options/command_word.h"

#include <fmt/core.h>
#include <unistd.h>

#include <algorithm>
#include <cctype>
#include <numeric>

namespace t10pi::cli {
namespace {

bool is_subcommand(const Program& program, const std::string& word) {
  return std::ranges::find(program.subcommands, word, &Subcommand::name) != program.subcommands.end();
}

bool is_file(const std::string& word) { return access(word.c_str(), F_OK) == 0; }

// Levenshtein's, without regard to the case of `typed`.
std::size_t edit_distance(std::string_view typed, std::string_view name) {
  std::vector<std::size_t> row(name.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char letter : typed) {
    std::size_t diagonal = row[0]++;
    for (std::size_t at = 1; at < row.size(); ++at) {
      const bool same = std::tolower(static_cast<unsigned char>(letter)) == name[at - 1];
      const std::size_t replaced = diagonal + (same ? 0 : 1);
      diagonal = row[at];
      row[at] = std::min({replaced, row[at] + 1, row[at - 1] + 1});
    }
  }
  return row.back();
}

std::string suggestion(const Program& program, const std::string& typed) {
  const auto distance = [&](const Subcommand& known) { return edit_distance(typed, known.name); };
  const Subcommand& nearest = *std::ranges::min_element(program.subcommands, {}, distance);
  if (distance(nearest) <= std::min<std::size_t>(2, typed.size() / 2))
    return fmt::format("did you mean '{}'?", nearest.name);
  std::string names;
  for (const Subcommand& known : program.subcommands)
    names.append(names.empty() ? "" : ", ").append(known.name);
  return "the commands are " + names;
}

}  // namespace

void put_command_first(const Program& program, std::vector<std::string>& words) {
  if (words.empty()) throw Trouble("a command is needed, as in 't10pi check CAPTURE'; see 't10pi --help'");
  if (words.front() == "help") words = {words.size() > 1 ? words[1] : "--help", "--help"};
  const std::string first = words.front();
  if (is_subcommand(program, first) || first == "--help" || first == "-h" || first == "--version") return;

  // A missing file with a folder or an extension is reported as that.
  if (!first.starts_with('-') && first.find_first_of("./") == std::string::npos && !is_file(first))
    throw Trouble(fmt::format("'{}' is not a command or a file; {}", first, suggestion(program, first)));
  for (std::size_t at = 1; at < words.size() && words[at - 1] != "--"; ++at) {
    const bool may_be_value = words[at - 1].starts_with('-') && at + 1 == words.size();
    if (is_subcommand(program, words[at]) && !is_file(words[at]) && !may_be_value && words[at - 1] != "-o")
      throw Trouble(fmt::format("the command comes first, as in 't10pi {} ...'", words[at]));
  }
  words.insert(words.begin(), program.subcommands.front().name);
}

}  // namespace t10pi::cli

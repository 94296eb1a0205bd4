#include <algorithm>
#include <array>

#include "dump/geometry.h"
#include "dump/layout_search.h"
#include "dump/run.h"

namespace t10pi::dump {
namespace {

struct Endings {
  std::string_view data;
  std::string_view pi;
};

// LIO's names, and those that people give nvme-cli.
constexpr auto pair_endings =
    std::to_array<Endings>({{"", ".protection"}, {".data", ".meta"}, {"", ".meta"}, {"", ".pi"}});

bool holds_pi(const Input& input) {
  if (!capture::regular_file_size(input.path) ||
      (!input.pi_file.empty() && !capture::regular_file_size(input.pi_file)))
    return false;
  try {
    Files files(input, [](bool /*silent*/) {});
    if (shows_pi(files)) return true;
    files.unpack();
    return search_layout(files, {}, 1).has_value();
  } catch (const Unreadable&) {
    return false;
  }
}

}  // namespace

std::optional<Input> recognise(const std::string& path) {
  std::vector<Input> guesses{{path}};
  for (const auto& [data, pi] : pair_endings) {
    if (path.ends_with(data)) guesses.push_back({path, path.substr(0, path.size() - data.size()).append(pi)});
    if (path.ends_with(pi)) guesses.push_back({path.substr(0, path.size() - pi.size()).append(data), path});
  }
  // A PI file alone can pass for escaped blocks, so pairs go first.
  const auto guess = std::find_if(guesses.rbegin(), guesses.rend(), holds_pi);
  return guess != guesses.rend() ? std::optional(*guess) : std::nullopt;
}

}  // namespace t10pi::dump

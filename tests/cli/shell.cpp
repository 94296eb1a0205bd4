#include "cli/shell.h"

#include <sys/wait.h>

#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <iostream>
#include <sstream>

#include "support/frames/iscsi.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

std::string read_file(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

}  // namespace

Shell::Shell() : folder_(std::filesystem::temp_directory_path() / "t10pi-test-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot create " + folder_);
  std::filesystem::create_directory(folder_ + "/work");
}

Shell::~Shell() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

Ran Shell::run(const std::string& script) const {
  std::ofstream(folder_ + "/script") << "PATH='" T10PI_BIN "':$PATH S='" T10PI_SAMPLES
                                        "' SOURCE='" T10PI_SOURCE "'\n"
                                     << "export S TERM=xterm; unset NO_COLOR; set -o pipefail\n"
                                     << script << '\n';
  const int status =
      std::system(("cd '" + folder_ + "/work' && bash ../script </dev/null >../out 2>../err").c_str());
  return {WEXITSTATUS(status), read_file(folder_ + "/out"), read_file(folder_ + "/err")};
}

std::string Shell::out(const std::string& script) const {
  std::string text = run(script).out;
  if (text.ends_with('\n')) text.pop_back();
  return text;
}

bool Shell::lacks(const std::string& probe) const {
  if (status(probe) == 0) return false;
  std::cout << "SKIPPED: this needs `" << probe << "` to succeed\n";
  return true;
}

void Shell::write(const std::string& name, const Packets& packets) const {
  write_pcap(folder_ + "/work/" + name, packets);
}

Packets capture_of(const std::vector<Exchange>& exchanges) {
  Wire wire;
  IscsiSession session(wire);
  for (const Exchange& exchange : exchanges) session.run(exchange);
  return wire.packets;
}

std::size_t count_of(std::string_view text, std::string_view part) {
  std::size_t count = 0;
  for (std::size_t at = text.find(part); at != std::string_view::npos; at = text.find(part, at + part.size()))
    ++count;
  return count;
}

std::string unwrapped(std::string_view text) {
  std::string flat;
  for (const char c : text) {
    const bool blank = c == ' ' || c == '\n';
    if (!blank || !flat.ends_with(' ')) flat += blank ? ' ' : c;
  }
  return flat;
}

}  // namespace t10pi::test

#include "plugin/sandbox.h"

#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <sstream>
#include <stdexcept>

#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

namespace fs = std::filesystem;

std::string read_text(const std::string& path) {
  std::ostringstream text;
  text << std::ifstream(path).rdbuf();
  return text.str();
}

// Wireshark's own dissectors have bugs that some recordings bring out.
bool is_complaint(const std::string& line) {
  return line.find("Dissector bug, protocol") == std::string::npos ||
         line.find("T10 PI") != std::string::npos;
}

}  // namespace

// Not under TMPDIR, which may be closed to other users.
Sandbox::Sandbox() : path_("/tmp/t10pi-plugin-XXXXXX") {
  if (mkdtemp(path_.data()) == nullptr) throw std::runtime_error("cannot create " + path_);
  fs::copy(T10PI_PLUGIN_TREE, path_ + "/plugins", fs::copy_options::recursive);
}

Sandbox::Sandbox(const fs::path& capture) : Sandbox() { fs::copy_file(capture, path_ + "/capture.pcap"); }

Sandbox::~Sandbox() {
  std::error_code ignored;
  fs::remove_all(path_, ignored);
}

void Sandbox::add_capture(const std::string& name, const Packets& packets) const {
  write_pcap(path_ + "/" + name, packets);
}

Ran Sandbox::run(const std::string& command) const {
  const int status = std::system(("cd " + path_ + " && (" + command + ") </dev/null >out 2>err").c_str());
  return {WIFEXITED(status) ? WEXITSTATUS(status) : -1, read_text(path_ + "/out"), read_text(path_ + "/err")};
}

Ran Sandbox::run_unprivileged(const std::string& command) const {
  const std::string drop =
      geteuid() == 0 ? "chown -R 65534:65534 . && setpriv --reuid=65534 --regid=65534 --clear-groups " : "";
  return run(drop + "env -i PATH=\"$PATH\" HOME=$PWD TMPDIR=$PWD WIRESHARK_PLUGIN_DIR=$PWD/plugins sh -c " +
             shell_quoted(command));
}

std::string Sandbox::tshark(const std::string& arguments) const {
  Ran ran = run_unprivileged("tshark -n -r capture.pcap " + arguments);
  if (ran.status != 0 || std::ranges::any_of(lines_of(ran.err), is_complaint))
    throw std::runtime_error("tshark " + arguments + ": " + ran.err);
  return std::move(ran.out);
}

Element Sandbox::dissect(const std::string& arguments) const {
  return parse_pdml(tshark("-T pdml -J t10pi " + arguments));
}

std::string Sandbox::check(const std::string& arguments) const {
  Ran ran = run(shell_quoted(T10PI_PROGRAM) + " check --format json capture.pcap " + arguments);
  if (ran.status == 2) throw std::runtime_error("t10pi check " + arguments + ": " + ran.err);
  return std::move(ran.out);
}

std::vector<std::uint64_t> Sandbox::matching(const std::string& filter, const std::string& arguments) const {
  // Summary lines, because for these Wireshark builds only what the filter names.
  std::vector<std::uint64_t> frames;
  for (const std::string& line : lines_of(tshark("-Y " + shell_quoted(filter) + " " + arguments))) {
    frames.push_back(std::stoull(line));
  }
  return frames;
}

std::string shell_quoted(const std::string& word) {
  std::string text = "'";
  for (const char letter : word) text += letter == '\'' ? std::string("'\\''") : std::string(1, letter);
  return text + "'";
}

std::vector<std::string> lines_of(const std::string& text) {
  std::vector<std::string> lines;
  std::istringstream stream(text);
  for (std::string line; std::getline(stream, line);) lines.push_back(line);
  return lines;
}

}  // namespace t10pi::test

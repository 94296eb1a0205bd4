#include "capture/scratch.h"

#include <fcntl.h>
#include <sched.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <utility>

namespace t10pi::test {

Scratch::Scratch() : folder_(std::filesystem::temp_directory_path() / "t10pi-test-XXXXXX") {
  if (mkdtemp(folder_.data()) == nullptr) throw std::runtime_error("cannot make " + folder_);
}

Scratch::~Scratch() {
  std::error_code ignored;
  std::filesystem::remove_all(folder_, ignored);
}

std::string Scratch::save(const std::string& name, View bytes) const {
  std::ofstream(path(name)).write(reinterpret_cast<const char*>(bytes.data()), std::ssize(bytes));
  return path(name);
}

Buffer Scratch::load(const std::string& name) const {
  std::ifstream file(path(name));
  return {std::istreambuf_iterator<char>(file), {}};
}

std::vector<std::string> Scratch::names() const {
  std::vector<std::string> result;
  for (const auto& entry : std::filesystem::directory_iterator(folder_))
    result.push_back(entry.path().filename());
  std::ranges::sort(result);
  return result;
}

std::string Scratch::shell(const std::string& command) const {
  std::FILE* child = popen(("cd '" + folder_ + "' && " + command).c_str(), "r");
  if (child == nullptr) throw std::runtime_error("cannot start: " + command);
  std::string output;
  for (int byte = std::fgetc(child); byte != EOF; byte = std::fgetc(child)) output += static_cast<char>(byte);
  if (pclose(child) != 0) throw std::runtime_error("failed: " + command);
  return output;
}

bool Scratch::has(const std::string& program) const {
  const bool found = !shell("command -v " + program + " || true").empty();
  if (!found) std::printf("SKIPPED: %s is not installed\n", program.c_str());
  return found;
}

Pipe::Pipe() {
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0 || fcntl(ends[0], F_SETPIPE_SZ, 1024 * 1024) < 0) {
    throw std::runtime_error("cannot make a pipe");
  }
  read_end_ = ends[0];
  write_end_ = ends[1];
}

Pipe::~Pipe() {
  close();
  ::close(read_end_);
}

void Pipe::write(View bytes) const {
  if (::write(write_end_, bytes.data(), bytes.size()) != std::ssize(bytes))
    throw std::runtime_error("cannot fill a pipe");
}

void Pipe::wait_until_read() const {
  for (int waiting = 0; ioctl(read_end_, FIONREAD, &waiting) == 0 && waiting > 0;) sched_yield();
}

void Pipe::close() {
  if (write_end_ >= 0) ::close(std::exchange(write_end_, -1));
}

}  // namespace t10pi::test

#include "capture/output_file.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <filesystem>
#include <utility>

#include "capture/system_error.h"

namespace t10pi::capture {
namespace {

namespace fs = std::filesystem;

bool same_file(const struct stat& left, const struct stat& right) {
  return left.st_dev == right.st_dev && left.st_ino == right.st_ino;
}

bool is_open_as(const struct stat& file, int descriptor) {
  struct stat other{};
  return fstat(descriptor, &other) == 0 && same_file(file, other);
}

bool is_among(const struct stat& file, const std::vector<std::string>& inputs) {
  // A terminal or a socket can be both read and written without harm.
  if (S_ISCHR(file.st_mode) || S_ISSOCK(file.st_mode)) return false;
  return std::ranges::any_of(inputs, [&](const std::string& input) {
    struct stat other{};
    return input == "-" ? is_open_as(file, STDIN_FILENO)
                        : stat(input.c_str(), &other) == 0 && same_file(file, other);
  });
}

// Renaming onto a symbolic link would replace the link, not the file that it names.
std::string behind_links(fs::path path) {
  for (int depth = 0; depth < 40; ++depth) {
    std::error_code not_a_link;
    const fs::path target = fs::read_symlink(path, not_a_link);
    if (not_a_link) break;
    path = path.parent_path() / target;
  }
  return path;
}

}  // namespace

OutputFile::OutputFile(std::string path, const std::vector<std::string>& inputs) : path_(std::move(path)) {
  choose_route(inputs);
  // Fail before the work is done, yet leave no draft lying about while it is.
  if (!replaced_.empty() && open()) discard();
}

OutputFile::~OutputFile() { discard(); }

void OutputFile::choose_route(const std::vector<std::string>& inputs) {
  struct stat file{};
  if ((path_ == "-" ? fstat(STDOUT_FILENO, &file) : stat(path_.c_str(), &file)) != 0) {
    if (errno != ENOENT || path_.empty()) return fail(last_system_error());
    replaced_ = behind_links(path_);
    return;
  }
  if (is_among(file, inputs)) return fail("it is also an input");
  if (S_ISDIR(file.st_mode)) return fail("it is a directory");
  for (const int descriptor : {STDOUT_FILENO, STDERR_FILENO}) {
    if (!is_open_as(file, descriptor)) continue;
    standard_stream_ = descriptor;
    return;
  }
  if (access(path_.c_str(), W_OK) != 0) return fail(last_system_error());
  const bool inherited = path_.starts_with("/dev/fd/") || path_.starts_with("/proc/self/fd/");
  if (S_ISREG(file.st_mode) && !inherited) replaced_ = behind_links(path_);
}

// Unlike mkstemp, this gives a new file the permissions that the umask asks for.
int OutputFile::create_draft() {
  const std::string stem = fs::path(replaced_).parent_path() / (".t10pi-" + std::to_string(getpid()) + "-");
  struct stat old{};
  const bool replacing = stat(replaced_.c_str(), &old) == 0;
  const mode_t mode = replacing ? old.st_mode & 0777U : 0666U;
  for (unsigned attempt = 0;; ++attempt) {
    const std::string name = stem + std::to_string(attempt);
    const int descriptor = ::open(name.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, mode);
    if (descriptor < 0 && errno == EEXIST) continue;
    if (descriptor >= 0) draft_ = name;
    if (descriptor >= 0 && replacing) fchmod(descriptor, mode);
    return descriptor;
  }
}

bool OutputFile::open() {
  if (error_) return false;
  if (file_ != nullptr) return true;
  int descriptor = -1;
  if (standard_stream_ >= 0) {
    std::fflush(stdout);
    descriptor = dup(standard_stream_);
  } else if (replaced_.empty()) {
    descriptor = ::open(path_.c_str(), O_WRONLY | O_APPEND | O_CLOEXEC);
  } else {
    descriptor = create_draft();
  }
  if (descriptor >= 0) file_ = fdopen(descriptor, "wb");
  if (file_ != nullptr) return true;
  fail(last_system_error());
  if (descriptor >= 0) close(descriptor);
  return false;
}

void OutputFile::write(std::string_view text) {
  if (text.empty() || !open()) return;
  if (std::fwrite(text.data(), 1, text.size(), file_) != text.size()) fail(last_system_error());
}

void OutputFile::write(Bytes bytes) {
  write(std::string_view(reinterpret_cast<const char*>(bytes.data()), bytes.size()));
}

std::optional<std::string> OutputFile::commit() {
  if (!open()) return error_;
  if (std::fclose(std::exchange(file_, nullptr)) != 0 ||
      (!draft_.empty() && std::rename(draft_.c_str(), replaced_.c_str()) != 0)) {
    fail(last_system_error());
  }
  draft_.clear();
  return error_;
}

void OutputFile::discard() {
  if (file_ != nullptr) std::fclose(std::exchange(file_, nullptr));
  if (!draft_.empty()) unlink(std::exchange(draft_, {}).c_str());
}

void OutputFile::fail(std::string_view cause) {
  error_ = "cannot write " + (path_ == "-" ? "standard output" : path_) + ": " + std::string(cause);
  discard();
}

}  // namespace t10pi::capture

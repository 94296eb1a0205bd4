#include "capture/file_source.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <utility>

#include "capture/system_error.h"

namespace t10pi::capture {

std::optional<std::uint64_t> regular_file_size(const std::string& path) {
  struct stat file{};
  if (path == "-" || stat(path.c_str(), &file) != 0 || !S_ISREG(file.st_mode)) return std::nullopt;
  return static_cast<std::uint64_t>(file.st_size);
}

std::string about_input(const std::string& path, const std::string& cause) {
  return (path == "-" ? "standard input" : path) + ": " + cause;
}

FileSource::FileSource(const std::string& path, Watcher watcher, Terminal terminal)
    : watcher_(std::move(watcher)) {
  // Without O_NONBLOCK, opening a FIFO would wait for its writer and could not be stopped.
  descriptor_ = path == "-" ? fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                            : open(path.c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (descriptor_ < 0) throw ReadError(last_system_error());
  if (terminal == Terminal::refused && isatty(descriptor_) != 0) {
    close(descriptor_);
    throw ReadError("it is a terminal, not a file or a pipe");
  }
  struct stat file{};
  regular_ = fstat(descriptor_, &file) == 0 && S_ISREG(file.st_mode);
  // Only hints: a file is read ahead further, and a pipe's writer is held up less.
  if (regular_) posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
  if (S_ISFIFO(file.st_mode)) fcntl(descriptor_, F_SETPIPE_SZ, 1024 * 1024);
}

FileSource::~FileSource() { close(descriptor_); }

void FileSource::wait_for_data() {
  constexpr int patience_ms = 25;
  pollfd request{.fd = descriptor_, .events = POLLIN};
  for (int timeout = 0; poll(&request, 1, timeout) <= 0; timeout = patience_ms) watcher_(true);
}

std::size_t FileSource::read(Space space) {
  for (;;) {
    watcher_(false);
    if (!regular_) wait_for_data();
    const ssize_t count = ::read(descriptor_, space.data(), space.size());
    if (count >= 0) {
      position_ += static_cast<std::uint64_t>(count);
      return static_cast<std::size_t>(count);
    }
    if (errno != EINTR && errno != EAGAIN) throw ReadError(last_system_error());
  }
}

}  // namespace t10pi::capture

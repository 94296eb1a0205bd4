#include "capture/spool.h"

#include <fcntl.h>
#include <unistd.h>

#include <cstdlib>

#include "capture/system_error.h"

namespace t10pi::capture {

Spool::Spool() {
  const char* const folder = std::getenv("TMPDIR");
  folder_ = folder != nullptr && *folder != '\0' ? folder : "/tmp";
  path_ = folder_ + "/t10pi-XXXXXX";
  descriptor_ = mkostemp(path_.data(), O_CLOEXEC);
  if (descriptor_ < 0) fail();
  // Without a name, the copy is gone however the program ends. That takes /proc, which a chroot may lack.
  const std::string by_descriptor = "/proc/self/fd/" + std::to_string(descriptor_);
  if (access(by_descriptor.c_str(), R_OK) == 0 && unlink(path_.c_str()) == 0) {
    path_ = by_descriptor;
    named_ = false;
  }
}

Spool::~Spool() {
  if (named_) unlink(path_.c_str());
  close(descriptor_);
}

bool Spool::fill(ByteSource& source, std::uint64_t size) {
  std::vector<std::uint8_t> buffer(std::size_t{256} * 1024);
  while (size_ < size) {
    Bytes rest = Bytes(buffer).first(source.read(buffer));
    if (rest.empty()) return false;
    size_ += rest.size();
    while (!rest.empty()) {
      const ssize_t written = write(descriptor_, rest.data(), rest.size());
      if (written < 0 && errno != EINTR) fail();
      if (written > 0) rest = rest.subspan(static_cast<std::size_t>(written));
    }
  }
  return true;
}

void Spool::fail() const {
  const std::string cause = last_system_error();
  throw ReadError("cannot keep a temporary copy in " + folder_ + " (" + cause + ")");
}

}  // namespace t10pi::capture

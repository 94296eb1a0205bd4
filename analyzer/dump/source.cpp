#include "dump/source.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <utility>

#include "capture/content.h"
#include "capture/decompress.h"
#include "capture/system_error.h"
#include "dump/input.h"

namespace t10pi::dump {
namespace {

// A source, read from its start.
class InOrder final : public capture::ByteSource {
 public:
  explicit InOrder(Source& source) : source_(source) {}

  std::size_t read(capture::Space space) override {
    const Bytes bytes = source_.at(offset_, space.size());
    std::ranges::copy(bytes, space.begin());
    offset_ += bytes.size();
    return bytes.size();
  }

 private:
  Source& source_;
  std::uint64_t offset_ = 0;
};

bool is_seekable(const std::string& path) {
  struct stat file{};
  return path != "-" && stat(path.c_str(), &file) == 0 && (S_ISREG(file.st_mode) || S_ISBLK(file.st_mode));
}

}  // namespace

class Source::Unpacker final : public capture::ByteSource {
 public:
  explicit Unpacker(Source& packed) : packed_(packed) {}

  std::size_t read(capture::Space space) override {
    if (!content_) content_.emplace(packed_);
    return content_->bytes().read(space);
  }

 private:
  InOrder packed_;
  std::optional<capture::Content> content_;
};

Source::Source(std::string path, capture::FileSource::Watcher watcher)
    : path_(std::move(path)), watcher_(std::move(watcher)) {
  try {
    if (!is_seekable(path_)) {
      stream_ = std::make_unique<capture::FileSource>(path_, watcher_);
      return;
    }
    descriptor_ = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (descriptor_ < 0) throw capture::ReadError(capture::last_system_error());
  } catch (const capture::ReadError& error) {
    throw Unreadable(capture::about_input(path_, error.what()));
  }
  if (const off_t end = lseek(descriptor_, 0, SEEK_END); end >= 0) size_ = static_cast<std::uint64_t>(end);
  posix_fadvise(descriptor_, 0, 0, POSIX_FADV_SEQUENTIAL);
}

Source::Source(std::unique_ptr<Source> packed)
    : path_(packed->path_),
      watcher_(packed->watcher_),
      packed_(std::move(packed)),
      stream_(std::make_unique<Unpacker>(*packed_)) {
  packed_->stop_holding();
}

Source::~Source() {
  if (descriptor_ >= 0) close(descriptor_);
}

std::unique_ptr<Source> Source::unpacked(std::unique_ptr<Source> packed) {
  return std::unique_ptr<Source>(new Source(std::move(packed)));
}

bool Source::looks_packed() {
  InOrder start(*this);
  capture::Lookahead head(start);
  try {
    return capture::decompress(head) != nullptr;
  } catch (const capture::ReadError&) {
    return true;  // Unpacking it will say why that cannot be done.
  }
}

Bytes Source::at(std::uint64_t offset, std::size_t length) {
  if (size_ && offset >= *size_) return {};
  try {
    return can_seek() ? read_at(offset, length) : read_on(offset, length);
  } catch (const capture::ReadError& error) {
    throw Unreadable(capture::about_input(path_, error.what()));
  }
}

Bytes Source::read_at(std::uint64_t offset, std::size_t length) {
  watcher_(false);
  if (size_) length = std::min<std::uint64_t>(length, *size_ - offset);
  if (buffer_.size() < length) buffer_.resize(length);
  std::size_t filled = 0;
  while (filled < length) {
    const ssize_t count =
        pread(descriptor_, &buffer_[filled], length - filled, static_cast<off_t>(offset + filled));
    if (count < 0 && errno != EINTR) throw capture::ReadError(capture::last_system_error());
    if (count == 0) throw capture::ReadError("it shrank while it was read");
    if (count > 0) filled += static_cast<std::size_t>(count);
  }
  end_ = offset + filled;
  return Bytes(buffer_).first(filled);
}

Bytes Source::read_on(std::uint64_t offset, std::size_t length) {
  constexpr std::size_t step = std::size_t{1} << 20U;
  while (!size_ && end_ < offset + length) {
    if (const std::uint64_t keep_from = std::min(offset, end_); !holds_ && keep_from > start_) {
      std::memmove(buffer_.data(), buffer_.data() + (keep_from - start_), end_ - keep_from);
      start_ = keep_from;
    }
    const std::size_t held = end_ - start_;
    const std::size_t wanted = std::min<std::uint64_t>(offset + length - end_, step);
    if (buffer_.size() < held + wanted) buffer_.resize(held + wanted);
    std::size_t count = 0;
    try {
      count = stream_->read(capture::Space(buffer_).subspan(held, wanted));
    } catch (const capture::FileCut&) {
      is_cut_ = true;
    }
    end_ += count;
    if (count == 0) size_ = end_;
  }
  if (offset >= end_) return {};
  return Bytes(buffer_).subspan(offset - start_, std::min<std::uint64_t>(length, end_ - offset));
}

std::uint64_t Source::stored_position() const { return packed_ ? packed_->stored_position() : end_; }

std::uint64_t Source::stored_size() const {
  if (packed_) return packed_->stored_size();
  return can_seek() ? size_.value_or(0) : 0;
}

}  // namespace t10pi::dump

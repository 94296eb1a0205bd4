#include "capture/reader.h"

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "capture/file_source.h"
#include "capture/read_file.h"

namespace t10pi::capture {
namespace {

// Large enough that the threads seldom wake each other, small enough to stay in the shared cache.
constexpr std::size_t batch_bytes = std::size_t{512} * 1024;
constexpr std::size_t batch_frames = 4096;
constexpr std::size_t batch_count = 8;

struct Slot {
  using Storage = std::array<std::uint8_t, batch_bytes>;
  Batch batch;
  std::unique_ptr<Storage> storage = std::make_unique_for_overwrite<Storage>();
  std::size_t used = 0;
};

}  // namespace

class Reader::Worker final : RecordSink {
 public:
  explicit Worker(std::vector<std::string> paths)
      : paths_(std::move(paths)), thread_([this] { read_all(); }) {}

  ~Worker() override {
    {
      const std::scoped_lock lock(mutex_);
      cancelled_ = true;
    }
    changed_.notify_all();
    thread_.join();
  }

  const Batch* next(std::chrono::milliseconds patience) {
    std::unique_lock lock(mutex_);
    returned_ = taken_;
    if (published_ - returned_ == batch_count / 2) changed_.notify_all();
    if (!changed_.wait_for(lock, patience, [this] { return taken_ < published_; })) return nullptr;
    return &slots_[taken_++ % batch_count].batch;
  }

 private:
  void read_all() {
    std::optional<std::string> error;
    try {
      for (std::size_t part = 0; part < paths_.size() && !error; ++part) error = read_part(part);
    } catch (const Stopped&) {
      return;
    }
    filling_->batch.error = std::move(error);
    filling_->batch.last = true;
    publish();
  }

  std::optional<std::string> read_part(std::size_t part) {
    const FrameNumber before = number_;
    try {
      read_file(paths_[part], *this);
    } catch (const FileCut&) {
      filling_->batch.cut_part = part;
      hand_over();
    } catch (const Stopped&) {
      throw;
    } catch (const std::exception& failure) {
      const std::string where =
          number_ > before ? "after frame " + std::to_string(number_ - before) + ", " : "";
      return about_input(paths_[part], where + failure.what());
    }
    earlier_parts_ += regular_file_size(paths_[part]).value_or(position_);
    position_ = 0;
    return std::nullopt;
  }

  void on_frame(const Frame& frame) override {
    const std::size_t size = std::min(frame.bytes.size(), batch_bytes);
    if (filling_->used + size > batch_bytes || filling_->batch.frames.size() == batch_frames) hand_over();
    const Space copy = Space(*filling_->storage).subspan(filling_->used, size);
    // Not std::ranges::copy, which GCC 12 runs a byte at a time here.
    std::copy_n(frame.bytes.data(), size, copy.data());
    filling_->used += size;
    Frame& kept = filling_->batch.frames.emplace_back(frame);
    kept.number = ++number_;
    kept.bytes = copy;
    kept.wire_length = std::max(frame.wire_length, static_cast<std::uint32_t>(frame.bytes.size()));
    if (frame.stored_at != 0) kept.stored_at += earlier_parts_;
  }

  void on_other_records(std::uint64_t count) override { number_ += count; }

  void on_position(std::uint64_t bytes, bool silent) override {
    if (cancelled_) throw Stopped();
    position_ = std::max(position_, bytes);
    if (silent && !filling_->batch.frames.empty()) hand_over();
  }

  void publish() {
    filling_->batch.bytes = Bytes(*filling_->storage).first(filling_->used);
    filling_->batch.bytes_read = earlier_parts_ + position_;
    {
      const std::scoped_lock lock(mutex_);
      ++published_;
    }
    changed_.notify_all();
  }

  // Publishes the batch and starts another. With none free, it sleeps until half are.
  void hand_over() {
    publish();
    std::unique_lock lock(mutex_);
    if (published_ - returned_ == batch_count) {
      changed_.wait(lock, [this] { return cancelled_ || published_ - returned_ <= batch_count / 2; });
    }
    if (cancelled_) throw Stopped();
    filling_ = &slots_[published_ % batch_count];
    filling_->batch.frames.clear();
    filling_->batch.cut_part.reset();
    filling_->used = 0;
  }

  const std::vector<std::string> paths_;
  std::array<Slot, batch_count> slots_;

  // The reading thread's alone.
  Slot* filling_ = slots_.data();
  FrameNumber number_ = 0;
  std::uint64_t earlier_parts_ = 0;
  std::uint64_t position_ = 0;

  std::mutex mutex_;
  std::condition_variable changed_;
  std::atomic<bool> cancelled_ = false;
  std::size_t published_ = 0;  // These three count batches.
  std::size_t taken_ = 0;
  std::size_t returned_ = 0;

  std::thread thread_;
};

Reader::Reader(std::vector<std::string> paths) : worker_(std::make_unique<Worker>(std::move(paths))) {}

Reader::~Reader() = default;

const Batch* Reader::next(std::chrono::milliseconds patience) { return worker_->next(patience); }

}  // namespace t10pi::capture

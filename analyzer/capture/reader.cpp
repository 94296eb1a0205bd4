#include "capture/reader.h"

#include <array>
#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>
#include <utility>

#include "capture/byte_source.h"
#include "capture/parts.h"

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

class Reader::Worker final : FrameSink {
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
      error = read_parts(paths_, *this);
    } catch (const Stopped&) {
      return;
    }
    filling_->batch.error = std::move(error);
    filling_->batch.last = true;
    publish();
  }

  void on_frame(const Frame& frame) override {
    const std::size_t size = std::min(frame.bytes.size(), batch_bytes);
    if (filling_->used + size > batch_bytes || filling_->batch.frames.size() == batch_frames) hand_over();
    const Space copy = Space(*filling_->storage).subspan(filling_->used, size);
    // Not std::ranges::copy, which GCC 12 runs a byte at a time here.
    std::copy_n(frame.bytes.data(), size, copy.data());
    filling_->used += size;
    filling_->batch.frames.emplace_back(frame).bytes = copy;
  }

  void on_bytes_read(std::uint64_t bytes, bool silent) override {
    if (cancelled_) throw Stopped();
    bytes_read_ = bytes;
    if (silent && !filling_->batch.frames.empty()) hand_over();
  }

  void on_cut(std::size_t part) override {
    filling_->batch.cut_part = part;
    hand_over();
  }

  void publish() {
    filling_->batch.bytes = Bytes(*filling_->storage).first(filling_->used);
    filling_->batch.bytes_read = bytes_read_;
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
  std::uint64_t bytes_read_ = 0;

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

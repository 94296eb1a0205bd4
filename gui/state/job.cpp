#include "state/job.h"

#include <exception>
#include <utility>

namespace t10pi::gui {

Job::Job() { connect(this, &Job::posted, this, &Job::run_posted, Qt::QueuedConnection); }

Job::~Job() {
  stop();
  if (thread_.joinable()) thread_.join();
}

void Job::start(Work work) {
  abandon();
  next_ = std::move(work);
  if (!thread_.joinable()) launch();
}

void Job::abandon() {
  stop();
  wanted_ = false;
  next_ = nullptr;
}

void Job::launch() {
  stop_ = false;
  wanted_ = true;
  thread_ = std::thread([this, work = std::exchange(next_, nullptr)] { run(work); });
}

void Job::run(const Work& work) {
  const auto tell = [this](const scan::Progress& progress) {
    post([this, progress] {
      if (wanted_) on_progress(progress);
    });
  };
  Finish finish;
  try {
    finish = work({&stop_, tell});
  } catch (const std::exception& error) {
    finish = [this, cause = QString::fromLocal8Bit(error.what())] { on_failure(cause); };
  }
  post([this, finish = std::move(finish)] {
    thread_.join();
    if (next_) {
      launch();
    } else if (std::exchange(wanted_, false)) {
      finish();
    }
  });
}

void Job::post(std::function<void()> call) {
  const std::lock_guard lock(mutex_);
  calls_.push_back(std::move(call));
  Q_EMIT posted();
}

void Job::run_posted() {
  std::unique_lock lock(mutex_);
  const std::function<void()> call = std::move(calls_.front());
  calls_.pop_front();
  lock.unlock();
  call();
}

}  // namespace t10pi::gui

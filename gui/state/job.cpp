#include "state/job.h"

#include <exception>
#include <utility>

namespace t10pi::gui {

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
  const auto tell = [this](const analysis::Progress& progress) {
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
  QMetaObject::invokeMethod(this, std::move(call), Qt::QueuedConnection);
}

}  // namespace t10pi::gui

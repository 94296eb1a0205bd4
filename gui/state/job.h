#pragma once

#include <QObject>
#include <QString>
#include <atomic>
#include <deque>
#include <functional>
#include <mutex>
#include <thread>

#include "scan/run.h"

namespace t10pi::gui {

// Does one piece of work at a time off the GUI thread. New work replaces what is running.
class Job final : public QObject {
  Q_OBJECT

 public:
  // Work returns what is to be done with its result, which then runs on the GUI thread.
  using Finish = std::function<void()>;
  using Work = std::function<Finish(const scan::Control&)>;

  Job();
  ~Job() override;

  void start(Work work);
  void stop() { stop_ = true; }  // Its result still arrives.
  void abandon();                // Its result does not.
  [[nodiscard]] bool busy() const { return wanted_ || next_; }

  // Both are called on the GUI thread.
  std::function<void(const scan::Progress&)> on_progress = [](const scan::Progress&) {};
  std::function<void(const QString&)> on_failure = [](const QString&) {};

 Q_SIGNALS:
  void posted();

 private:
  void launch();
  void run(const Work& work);
  void post(std::function<void()> call);
  void run_posted();

  std::thread thread_;
  std::atomic<bool> stop_ = false;
  bool wanted_ = false;
  Work next_;
  // Qt's event queue could carry these, but TSan cannot see its lock.
  std::mutex mutex_;
  std::deque<std::function<void()>> calls_;
};

}  // namespace t10pi::gui

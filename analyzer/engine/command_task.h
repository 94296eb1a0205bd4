#pragma once

#include <memory>
#include <optional>

#include "base/recycling.h"
#include "engine/reporter.h"
#include "judge/evidence.h"
#include "units/paths.h"

namespace t10pi::engine {

using events::Direction;

// A command as a transport announced it, and where its results go.
struct Opening {
  const transport::CommandStart& start;
  events::CommandNumber number;
  std::shared_ptr<units::Path> path;
  Reporter& reporter;
  Budget& memory;
};

// Any command, from its start to its report: counts each byte once, and gathers the evidence.
class CommandTask : public transport::Task {
 public:
  explicit CommandTask(Opening opening);
  static void* operator new(std::size_t size) { return take_block(size); }
  static void operator delete(void* task, std::size_t size) { give_back_block(task, size); }

  void on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) final;
  void on_gap(Direction direction, Range range, bool snapped) override;
  void on_damage(Direction direction, Range range, Warning fault) final;
  void on_wire(const transport::WirePiece& piece) final { reporter_.sink().on_wire(command_.number, piece); }

  virtual void begin() { reporter_.sink().on_command_start(command_); }
  // `reply` is what its command set makes of the status.
  void note_end(const transport::CommandEnd& end, block::Reply reply);
  // After note_end. The task reports its command, now or once it has handed itself on.
  virtual void end(std::unique_ptr<CommandTask> self) = 0;

  [[nodiscard]] events::Command& command() { return command_; }
  [[nodiscard]] const std::shared_ptr<units::Path>& path() const { return path_; }
  [[nodiscard]] const std::shared_ptr<units::LogicalUnit>& unit() const { return unit_; }

 protected:
  // Bytes within the announced length that have not been passed before.
  virtual void take_data(Direction direction, std::uint64_t offset, const Chunk& chunk) = 0;
  // Whether the PI or CRCs over this part of the data were checked, and good.
  [[nodiscard]] virtual bool is_intact(Direction /*direction*/, Range /*range*/) const { return false; }

  void say(const std::optional<units::Remark>& remark);
  void note_limit();
  [[nodiscard]] bool wants_details() const;
  // The warnings wait for the end, when they can say whether the data itself suffered.
  void report_damage();

  Reporter& reporter_;
  Budget& budget_;
  Budget::Share memory_;
  std::shared_ptr<units::Path> path_;
  std::shared_ptr<units::LogicalUnit> unit_;  // The path may come to lead elsewhere.
  std::uint64_t connection_;
  events::Command command_;
  judge::Evidence evidence_;

 private:
  mutable std::optional<bool> wants_details_;
};

// Turns the commands of one standard into tasks, and reads their statuses.
class CommandSet {
 public:
  virtual ~CommandSet() = default;
  virtual std::unique_ptr<CommandTask> open(Opening opening) = 0;
  virtual void close(std::unique_ptr<CommandTask> task, const transport::CommandEnd& end) = 0;
};

}  // namespace t10pi::engine

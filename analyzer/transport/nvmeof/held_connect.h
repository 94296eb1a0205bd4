#pragma once

#include <array>
#include <functional>
#include <optional>
#include <vector>

#include "base/range_set.h"
#include "transport/events.h"
#include "transport/nvmeof/capsule.h"
#include "transport/nvmeof/controllers.h"

namespace t10pi::transport::nvmeof {

// Stands in for the task of a Connect, which cannot be announced before its data has named the controller.
class HeldConnect final : public Task {
 public:
  HeldConnect(Submission command, Place place, Moment seen);

  void on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) override;
  void on_gap(Direction direction, Range range, bool snapped) override;
  void on_damage(Direction direction, Range range, Warning fault) override;
  void on_wire(const WirePiece& piece) override;

  [[nodiscard]] Submission command() const { return {command_}; }
  [[nodiscard]] Place place() const { return place_; }
  [[nodiscard]] Moment seen() const { return seen_; }
  // Nothing unless the names came whole and undamaged.
  [[nodiscard]] std::optional<ConnectData> data() const;
  // Passes on what came so far, and from now on all that comes.
  void release_to(Task& task, std::uint64_t nexus);

 private:
  using Call = std::function<void(Task& task, std::uint64_t nexus)>;

  void pass_on(std::size_t bytes, Call call);

  std::array<std::uint8_t, Submission::size> command_{};
  Place place_;
  Moment seen_;
  std::array<std::uint8_t, ConnectData::size> data_{};
  RangeSet captured_;
  bool damaged_ = false;
  std::vector<Call> calls_;
  std::size_t held_bytes_ = 0;
  Task* task_ = nullptr;
  std::uint64_t nexus_ = 0;
};

}  // namespace t10pi::transport::nvmeof

#pragma once

#include <array>
#include <optional>
#include <span>

#include "check/plan.h"
#include "plan/violations.h"
#include "scsi/settings.h"
#include "units/disk_format.h"
#include "units/remarks.h"

// How a block command's buffers are to be checked, once its format is known.
namespace t10pi::plan {

struct BlockInputs {
  const events::Command& command;
  const block::Request& request;
  std::array<std::uint64_t, 2> lengths;  // As the transport announced them, by Direction.
  const units::DiskFormat& disk;
  const pi::Format& format;  // The one that applies to this command.
  const scsi::ControlSettings& control;
  std::optional<bool> ato;
  std::uint64_t storage_tag_mask = 0;
  bool uses_storage_tags = false;
  bool hashes = false;
  bool layout_verifies = false;  // Although the transfer length suggests another.

  [[nodiscard]] std::uint64_t length(events::Direction direction) const {
    return lengths.at(static_cast<std::size_t>(direction));
  }
};

// Why a command cannot be checked, and what there is to say about that.
struct Obstacle {
  events::UnverifiedReason reason = events::UnverifiedReason::unknown_format;
  std::optional<Violation> violation;
  std::optional<units::Remark> remark;
};

// The direction whose PI says most about the format.
constexpr events::Direction main_direction(const block::Request& request) {
  return request.out.has_pi ? events::Direction::write : events::Direction::read;
}
constexpr const block::Buffer& buffer_of(const block::Request& request, events::Direction direction) {
  return direction == events::Direction::write ? request.out : request.in;
}
units::WireBlock wire_block(const block::Request& request, std::uint64_t length);

// Whether the tuples may hold a storage tag whose size the capture does not show.
bool hides_storage_tag(const BlockInputs& in);

std::optional<Obstacle> format_obstacle(const BlockInputs& in);
// These two need a format without an obstacle, and for WRITE SCATTERED its ranges and their sum in the
// request.
std::optional<Obstacle> length_obstacle(const BlockInputs& in);
check::Plan plan_buffer(const BlockInputs& in, events::Direction direction,
                        std::span<const block::Extent> scattered);

// For a read or write without PI, whose blocks are only hashed; nothing if they cannot be told apart.
std::optional<check::Plan> plan_contents(const block::Request& request, std::uint64_t length,
                                         const pi::Format& known);

}  // namespace t10pi::plan

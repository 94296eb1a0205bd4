#pragma once

#include <array>
#include <initializer_list>
#include <unordered_map>
#include <vector>

#include "events/sink.h"

namespace t10pi::compare {

// What is kept of a command to find it in the other capture, and to tell whether it is the same there.
struct Sighting {
  events::CommandNumber number = 0;
  double start = 0;  // Nanoseconds since the capture's first command.
  double end = 0;
  std::uint64_t session = 0;
  Lun lun;
  std::uint64_t request = 0;  // Hashes: of the CDB,
  std::uint64_t label = 0;    // of the task tag and command sequence number,
  std::uint64_t content = 0;  // and of the data.
  std::uint64_t bytes = 0;    // Of data in the capture.
  std::uint32_t sense = 0;    // A hash too; 0 for none.
  std::optional<std::uint16_t> status;

  bool numbered : 1 = false;   // Its label is not used again in the session.
  bool scattered : 1 = false;  // Its data has holes or came out of order, so `content` says nothing.
  bool in_doubt : 1 = false;   // Its data and status may be another command's.
  bool moves_blocks : 1 = false;
  bool has_ones : 1 = false;  // Its data is not all zeros.
  bool writes : 1 = false;
  bool bad_pi : 1 = false;
  bool rejected_good_pi : 1 = false;

  [[nodiscard]] double middle() const { return (start + end) / 2; }
  // Whether another command with the same data is likely to be this one.
  [[nodiscard]] bool has_telling_data() const { return moves_blocks && has_ones && !scattered && !in_doubt; }
};

// Some of a capture's commands, in the order they ended.
using Window = std::vector<Sighting>;

std::uint64_t hash_of(std::initializer_list<std::uint64_t> values);

// The CDB, with zeros for the parts of an NVMe command that belong to the transport.
std::vector<std::uint8_t> request_of(const events::Command& command);

// Adds each command that ends to a window. Needs Options::details.
class Watcher final : public events::Sink {
 public:
  void on_command_start(const events::Command& command) override;
  void on_data(const events::Command& command, events::Direction direction, std::uint64_t offset,
               const Chunk& chunk) override;
  void on_command_end(const events::Command& command) override;
  void on_warning(const Warning& warning) override;

  Window window;

 private:
  struct Data {
    std::array<std::uint64_t, 2> hash{};  // By direction.
    std::array<std::uint64_t, 2> size{};
    bool scattered = false;
    bool has_ones = false;
  };

  std::unordered_map<events::CommandNumber, Data> open_;
  std::optional<Moment> origin_;
  bool frames_are_cut_ = false;
};

}  // namespace t10pi::compare

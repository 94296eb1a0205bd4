#pragma once

#include "capture/frame_index.h"
#include "events/sink.h"
#include "scan/index/shapes.h"

namespace t10pi::scan {

// Where one command's data lies in the capture, and how it divides into intervals.
class DataPlaces {
 public:
  void add(events::Direction direction, std::uint64_t offset, const Chunk& chunk);
  void add(const events::Interval& interval);
  [[nodiscard]] std::size_t memory() const;

  void pack(Packer& packer, const events::Command& command) const;
  void unpack(Unpacker& unpacker, const events::Command& command);

  // Gives the sink each interval, after its bytes. False, with nothing given, if they cannot be read or
  // are not what they were.
  bool replay(const capture::FrameIndex& frames, const events::Command& command, events::Sink& sink) const;

 private:
  struct Piece {
    events::Direction direction = events::Direction::read;
    std::uint64_t offset = 0;
    Place place;
  };

  template <typename Coder, typename Self>
  static void code_pieces(Coder& coder, Self& self, const events::Command& command);
  static std::vector<Place> places_of(const std::vector<Piece>& sorted, events::Direction direction,
                                      Range bytes);

  std::vector<Piece> pieces_;  // As they came.
  std::vector<IntervalRun> runs_;
  std::uint32_t crc_ = 0;  // Of the pieces' bytes.
};

}  // namespace t10pi::scan

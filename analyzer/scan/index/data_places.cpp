#include "scan/index/data_places.h"

#include <algorithm>

#include "base/crc32.h"
#include "scan/transfer.h"

namespace t10pi::scan {

void DataPlaces::add(events::Direction direction, std::uint64_t offset, const Chunk& chunk) {
  pieces_.push_back({direction, offset, chunk.place()});
  // Not CRC32C, which is the same for every good tape block of one length.
  crc_ = crc32(crc_, chunk.bytes);
}

void DataPlaces::add(const events::Interval& interval) {
  if (!runs_.empty() && runs_.back().take(interval)) return;
  runs_.push_back({interval});
  runs_.back().first.places = {};
  runs_.back().first.findings = {};
}

std::size_t DataPlaces::memory() const {
  return pieces_.size() * sizeof(Piece) + runs_.size() * sizeof(IntervalRun);
}

template <typename Coder, typename Self>
void DataPlaces::code_pieces(Coder& coder, Self& self, const events::Command& command) {
  coder.number(self.crc_);
  coder.size_of(self.pieces_);
  Piece before{.place = {command.start.frame}};
  for (auto& piece : self.pieces_) {
    coder.number(piece.direction);
    coder.number(piece.offset, before.offset + before.place.length);
    coder.number(piece.place.frame, before.place.frame);
    coder.number(piece.place.offset, before.place.offset);
    coder.number(piece.place.length, before.place.length);
    before = piece;
  }
}

void DataPlaces::pack(Packer& packer, const events::Command& command) const {
  packer.size_of(runs_);
  for (const IntervalRun& run : runs_) run.pack(packer, command);
  if (!runs_.empty()) code_pieces(packer, *this, command);
}

void DataPlaces::unpack(Unpacker& unpacker, const events::Command& command) {
  unpacker.size_of(runs_);
  for (IntervalRun& run : runs_) run.unpack(unpacker, command);
  if (!runs_.empty()) code_pieces(unpacker, *this, command);
}

std::vector<Place> DataPlaces::places_of(const std::vector<Piece>& sorted, events::Direction direction,
                                         Range bytes) {
  auto piece = std::ranges::upper_bound(sorted, std::pair(direction, bytes.begin), {}, [](const Piece& each) {
    return std::pair(each.direction, each.offset + each.place.length);
  });
  std::vector<Place> places;
  for (; piece != sorted.end() && piece->direction == direction && piece->offset < bytes.end; ++piece) {
    const Range part = bytes.overlap({piece->offset, piece->offset + piece->place.length});
    places.push_back({piece->place.frame,
                      piece->place.offset + static_cast<std::uint32_t>(part.begin - piece->offset),
                      static_cast<std::uint32_t>(part.size())});
  }
  return places;
}

bool DataPlaces::replay(const capture::FrameIndex& frames, const events::Command& command,
                        events::Sink& sink) const {
  WholeCommand whole{command};
  capture::FrameIndex::Reader reader(frames);
  std::vector<std::uint8_t> bytes;
  std::uint32_t crc = 0;
  for (const Piece& piece : pieces_) {
    if (!reader.read(piece.place, bytes)) return false;
    crc = crc32(crc, bytes);
    whole.transfer(piece.direction).bytes.add(piece.offset, bytes);
  }
  if (crc != crc_) return false;

  std::vector<Piece> sorted = pieces_;
  std::ranges::sort(sorted, {}, [](const Piece& piece) { return std::pair(piece.direction, piece.offset); });
  for (const IntervalRun& run : runs_) {
    for (std::uint32_t position = 0; position < run.count; ++position) {
      events::Interval interval = run.at(position);
      const std::uint64_t begin = interval.buffer_offset;
      const std::uint64_t trailer = begin + interval.trailer_offset();
      bytes = whole.transfer(interval.direction).bytes.copy({begin, begin + interval.wire_length()});
      run.read_trailer(interval, Bytes(bytes).subspan(interval.trailer_offset()));
      const std::vector<Place> places =
          places_of(sorted, interval.direction,
                    {trailer, trailer + events::trailer_size(interval.tape_method, interval.format)});
      interval.places = places;
      interval.findings = whole.findings_of(interval);
      sink.on_data(command, interval.direction, begin, {bytes});
      sink.on_interval(command, interval);
    }
  }
  return true;
}

}  // namespace t10pi::scan

#include "fuzz/seeds.h"

#include <algorithm>
#include <map>

#include "support/frames/dissect.h"
#include "support/frames/headers.h"
#include "support/recording.h"

namespace t10pi::fuzz {
namespace {

using transport::Direction;

constexpr std::size_t seed_bytes = 16384;
constexpr std::uint8_t with_details = 0x01;

// A seed for each small command, after the discovery that came before it.
class CommandSeeds : public events::Sink {
 public:
  void on_data(const events::Command& command, Direction direction, std::uint64_t offset,
               const Chunk& chunk) override {
    Buffer& data = data_[{command.number, direction}];
    data.resize(std::max(data.size(), offset + chunk.size()));
    test::put(data, offset, chunk.bytes);
  }

  void on_command_end(const events::Command& command) override {
    if (command.transfer_length > seed_bytes) return;
    Buffer sense;
    if (command.sense)
      sense = {0x72, command.sense->key, command.sense->asc, command.sense->ascq, 0, 0, 0, 0};
    Input seed = discovery_;
    seed.records.insert(seed.records.end(),
                        {{static_cast<std::uint8_t>(command.lun.number()), test::slice(command.cdb(), 0)},
                         {0, data_[{command.number, Direction::write}]},
                         {0, data_[{command.number, Direction::read}]},
                         {static_cast<std::uint8_t>(command.status.value_or(0)), sense}});
    if (command.shapes_format) discovery_ = seed;
    if (command.transfer_length != 0 && !command.shapes_format) seeds.push_back(std::move(seed));
  }

  std::vector<Input> seeds;

 private:
  Input discovery_{.options = with_details};
  std::map<std::pair<events::CommandNumber, Direction>, Buffer> data_;
};

}  // namespace

std::vector<Input> in_pieces(std::vector<Record> records) {
  std::vector<Input> seeds;
  std::size_t size = seed_bytes;
  for (Record& record : records) {
    if (size >= seed_bytes) {
      seeds.push_back({.options = with_details});
      size = 0;
    }
    size += record.bytes.size();
    seeds.back().records.push_back(std::move(record));
  }
  return seeds;
}

std::vector<Input> frame_seeds(const test::Packets& sample) {
  std::vector<Record> records;
  for (const test::Packet& packet : sample) {
    const auto tag = std::ranges::find(link_types, packet.link) - link_types.begin();
    records.push_back({static_cast<std::uint8_t>(tag), packet.bytes});
  }
  return in_pieces(std::move(records));
}

std::vector<Input> segment_seeds(const test::Packets& sample) {
  std::vector<Record> records;
  for (const test::Packet& packet : sample) {
    const test::Dissection parts(packet);
    if (parts.payload_size == 0) continue;
    const bool is_reply = test::get_be(packet.bytes, parts.tcp, 2) == 3260;
    records.push_back({is_reply ? from_target : std::uint8_t{0},
                       test::slice(packet.bytes, parts.payload, parts.payload_size)});
  }
  return in_pieces(std::move(records));
}

std::vector<Input> fc_frame_seeds(const test::Packets& sample) {
  constexpr std::size_t fcoe_header = 14;
  constexpr std::size_t fcoe_trailer = 8;
  std::vector<Record> records;
  for (const test::Packet& packet : sample) {
    const test::Dissection parts(packet);
    if (parts.ether_type != test::ether_fcoe) continue;
    const std::size_t start = parts.network + fcoe_header;
    records.push_back({0, test::slice(packet.bytes, start, packet.bytes.size() - start - fcoe_trailer)});
  }
  return in_pieces(std::move(records));
}

std::vector<Input> command_seeds(const test::Packets& sample) {
  CommandSeeds sink;
  test::analyse(sample, {.details = true}, sink);
  return std::move(sink.seeds);
}

}  // namespace t10pi::fuzz

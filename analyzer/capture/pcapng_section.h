#pragma once

#include <deque>
#include <vector>

#include "base/frame.h"
#include "capture/byte_source.h"

namespace t10pi::capture {

// One section of a pcapng file, made fit for libpcap, which refuses interfaces that differ in link type or
// snap length and does not say which one a packet came from. This makes all interfaces look alike as they
// pass, and notes what each packet really is. Going back to try another library would not work on a pipe.
class PcapngSection final : public ByteSource {
 public:
  struct Packet {
    LinkType link = LinkType::ethernet;
    std::uint32_t wire_length = 0;    // 0 where libpcap's is right.
    std::uint64_t other_records = 0;  // Before it, as in RecordSink.
    std::uint32_t interface = 0;
    std::uint32_t interfaces = 0;
    std::uint64_t stored_at = 0;  // From the start of the section.
  };

  static bool starts(Bytes head);

  explicit PcapngSection(Lookahead& file) : file_(file) {}

  // Ends where the next section starts.
  std::size_t read(Space space) override;

  // For each packet that libpcap returns, in turn.
  Packet take_packet();
  // After the last packet.
  [[nodiscard]] std::uint64_t other_records() const { return other_records_; }
  [[nodiscard]] std::uint64_t size() const { return size_; }
  // Whether the section has ended after a whole block.
  [[nodiscard]] bool complete() const { return complete_; }

 private:
  struct Interface {
    LinkType link;
    std::uint32_t snap_length;
  };

  [[nodiscard]] std::size_t header_size(Bytes block) const;
  void note_block(Space block);
  void note_packet(std::uint32_t interface, std::size_t data_at, std::uint32_t wire_length = 0);
  [[nodiscard]] std::uint16_t half_word(Bytes block, std::size_t at) const;

  Lookahead& file_;
  bool started_ = false;
  bool complete_ = false;
  bool big_endian_ = false;
  std::uint64_t block_left_ = 0;
  std::uint64_t size_ = 0;  // Of the blocks noted so far.
  std::uint64_t other_records_ = 0;
  std::vector<Interface> interfaces_;
  std::deque<Packet> packets_;
};

}  // namespace t10pi::capture

#pragma once

#include <initializer_list>

#include "support/commands.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {

// One iSCSI login and these commands, in segments of the given size.
inline Packets iscsi_capture(std::initializer_list<Exchange> exchanges, std::size_t segment_size = 1448) {
  Wire wire;
  IscsiOptions options;
  options.tcp.segment_sizes = fixed_sizes(segment_size);
  options.pdu_sizes = fixed_sizes(65536);
  IscsiSession session(wire, options);
  for (const Exchange& exchange : exchanges) session.run(exchange);
  return std::move(wire.packets);
}

// A type 1 read of eight blocks from LBA 2048, whose fourth has a flipped bit.
inline Payload flipped_payload() { return Payload({}, 2048, 8).flip_bit(3, 500, 4); }
inline Packets flipped_read() {
  return iscsi_capture({inquiry(), read_capacity_16({}), disk_read({}, 2048, flipped_payload())});
}

// A tape read with a flipped bit, whose length comes only with its status.
inline Packets flipped_tape_read() {
  Buffer block = tape_block(Lbp::crc32c, 3000);
  block[10] ^= 1U;
  return iscsi_capture({inquiry(tape_device), mode_select({.pages = data_protection_page(Lbp::crc32c)}),
                        tape_read(block, 4000).ending({.information = 1000, .wrong_length = true})});
}

}  // namespace t10pi::test

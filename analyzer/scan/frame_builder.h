#pragma once

#include <initializer_list>
#include <vector>

#include "base/frame.h"
#include "net/endpoint.h"

// For making up traffic.
namespace t10pi::scan {

using Buffer = std::vector<std::uint8_t>;

class FrameSink {
 public:
  virtual ~FrameSink() = default;
  // `cut_off` more bytes were on the wire.
  virtual void add(Nanoseconds time, LinkType link, Buffer bytes, std::uint32_t cut_off) = 0;
};

struct HeaderField {
  std::size_t size;  // Any beyond 8 bytes are zeros.
  std::uint64_t value = 0;
};

Buffer big_endian_fields(std::initializer_list<HeaderField> fields);
Buffer little_endian_fields(std::initializer_list<HeaderField> fields);
void append(Buffer& buffer, Bytes bytes);
// The buffer must have the room.
void overwrite(Buffer& buffer, std::size_t at, Bytes bytes);
void pad_to_words(Buffer& buffer);

inline constexpr std::size_t ethernet_header_size = 14;

// Ethernet and IP around a segment, whose checksum they fill in, or around a datagram's payload.
Buffer tcp_frame(const net::Flow& flow, Buffer segment);
Buffer udp_frame(const net::Flow& flow, Bytes payload);

}  // namespace t10pi::scan

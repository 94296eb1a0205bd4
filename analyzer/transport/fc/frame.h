#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "net/packet.h"
#include "transport/protocol.h"
#include "transport/wire_piece.h"

namespace t10pi::transport::fc {

inline constexpr std::size_t crc_size = 4;

// A Fibre Channel frame without its delimiters and CRC, whatever carried it.
struct RawFrame {
  Protocol carrier = Protocol::fcoe;
  std::uint32_t fabric = 0;
  Chunk content;                 // Headers and payload, as far as captured.
  std::span<const Chunk> parts;  // Where `content` lay, if it was pieced together from several frames.
  std::uint32_t cut = 0;         // Bytes of content that the snap length removed.
  std::uint32_t crc = 0;         // As computed over `content`.
  bool damaged = false;          // The CRC that came with it is another.
  WirePiece wire;
};

// `after` holds the CRC, if it was captured. A CRC of 0 was left for the adapter to fill in.
void verify_crc(RawFrame& frame, Bytes after);

// Whether an end-of-frame code tells the receiver to discard the frame.
bool is_discarded(std::uint8_t eof);

// Takes FC frames out of FCoE, in both framings, and out of the two FC link types.
class Unwrapper {
 public:
  std::optional<RawFrame> unwrap(const net::Packet& packet);

 private:
  std::optional<RawFrame> unwrap_t11(const net::Packet& packet);

  bool has_ethernet_fcs_ = false;  // As the last whole frame showed.
};

// R_CTL values.
namespace routing {
inline constexpr std::uint8_t data = 0x01;
inline constexpr std::uint8_t transfer_ready = 0x05;
inline constexpr std::uint8_t command = 0x06;
inline constexpr std::uint8_t response = 0x07;
inline constexpr std::uint8_t service_request = 0x22;
inline constexpr std::uint8_t service_reply = 0x23;
inline constexpr std::uint8_t retransmission_request = 0x32;
inline constexpr std::uint8_t abort = 0x81;
}  // namespace routing

struct Frame {
  std::uint8_t routing = 0;  // R_CTL
  std::uint8_t type = 0;
  std::uint32_t destination = 0;
  std::uint32_t source = 0;
  std::uint32_t fabric = 0;
  std::uint16_t originator_id = 0;  // OX_ID
  std::uint16_t responder_id = 0;   // RX_ID
  std::uint8_t sequence = 0;
  std::uint16_t count = 0;  // SEQ_CNT
  bool from_responder = false;
  bool ends_sequence = false;
  std::optional<std::uint32_t> relative_offset;
  std::size_t payload_at = 0;  // In RawFrame::content.
  Chunk payload;
  std::uint32_t cut = 0;
};

// Nothing if the headers are cut short, or the payload is encrypted.
std::optional<Frame> parse(const RawFrame& raw);

}  // namespace t10pi::transport::fc

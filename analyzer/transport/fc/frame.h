#pragma once

#include <cstdint>
#include <optional>
#include <span>

#include "base/warning.h"
#include "transport/protocol.h"
#include "transport/wire_piece.h"

namespace t10pi::transport::fc {

inline constexpr std::size_t crc_size = 4;
inline constexpr std::size_t frame_header_size = 24;

// A Fibre Channel frame without its delimiters and CRC, whatever carried it.
struct RawFrame {
  Protocol carrier = Protocol::fcoe;
  std::uint32_t fabric = 0;
  std::uint32_t tap = 0;          // Stands for the interface, mirror session or FCIP tunnel.
  Chunk content;                  // Headers and payload, as far as captured.
  std::span<const Chunk> parts;   // Where `content` lay, if it was pieced together from several frames.
  std::uint32_t cut = 0;          // Bytes of content that the snap length removed.
  std::uint32_t crc = 0;          // As computed over `content`.
  std::uint32_t carried_crc = 0;  // 0 if it was not captured.
  bool damaged = false;           // The two differ.
  bool begins_sequence = false;   // As its start-of-frame code says, if that was captured.
  WirePiece wire;
};

// `after` holds the CRC, if it was captured.
void verify_crc(RawFrame& frame, Bytes after);

// Whether a CRC was left for the adapter to fill in.
constexpr bool is_unfilled(std::uint32_t crc) { return crc == 0 || crc == 0xFFFF'FFFF; }
// Whether a start-of-frame code begins a sequence.
constexpr bool is_initiating(std::uint8_t sof) { return sof == 0x2D || sof == 0x2E; }
// Whether an end-of-frame code tells the receiver to discard the frame.
constexpr bool is_discarded(std::uint8_t eof) { return eof == 0x49 || eof == 0x50; }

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
inline constexpr std::uint8_t abort_accept = 0x84;
inline constexpr std::uint8_t abort_reject = 0x85;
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
  bool begins_sequence = false;
  bool ends_sequence = false;
  bool encrypted = false;  // It then has no payload here.
  std::uint32_t parameter = 0;
  std::uint32_t crc = 0;  // These two are as in RawFrame.
  std::uint32_t carried_crc = 0;
  std::optional<std::uint32_t> relative_offset;
  std::size_t payload_at = 0;  // In RawFrame::content.
  Chunk payload;
  std::uint32_t cut = 0;
};

// Nothing if the headers are cut short.
std::optional<Frame> parse(const RawFrame& raw);

// For a frame whose two CRCs differ.
Warning crc_fault(const Frame& frame);

// The RSP_CODE in an FCP_RSP's payload; 0 if it has none.
std::uint8_t response_code(Bytes payload);

std::string port_id_text(std::uint32_t id);

}  // namespace t10pi::transport::fc

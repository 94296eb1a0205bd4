#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "transport/rdma/upper_protocol.h"

// SRP's messages. The views are of the bytes that were read.
namespace t10pi::transport::srp {

enum class Type : std::uint8_t {
  task_management = 0x01,
  command = 0x02,
  asynchronous_event = 0x82,
  response = 0xC1,
};

inline constexpr std::size_t common_size = 16;
inline constexpr std::size_t descriptor_size = 16;
inline constexpr std::size_t cdb_at = 32;
inline constexpr std::size_t response_size = 36;  // And of an asynchronous event, before its sense data.
inline constexpr std::size_t request_size = 48;

inline Type type_of(Bytes unit) { return static_cast<Type>(unit[0]); }
inline std::uint64_t tag_of(Bytes unit) { return be64(unit, 8); }
inline Lun lun_of(Bytes unit) { return {be64(unit, 20)}; }
inline rdma::Buffer read_descriptor(Bytes bytes) { return {be32(bytes, 8), be64(bytes, 0), be32(bytes, 12)}; }

// Where one direction's data is.
struct DataDescription {
  std::uint64_t length = 0;
  Bytes descriptors;
  std::optional<rdma::Buffer> table;  // Of all descriptors, if the command has only some.
  bool is_immediate = false;
};

struct Command {
  Bytes cdb;
  DataDescription out;
  DataDescription in;
};

// Of a command without its immediate data, from its first `request_size` bytes. Empty for unknown formats.
std::optional<std::size_t> command_size(Bytes start);
// Empty if it is not all there.
std::optional<Command> read_command(Bytes unit);

// Of a response or an asynchronous event, from its first `response_size` bytes.
std::uint64_t answer_size(Bytes start);

struct Response {
  Status status;
  std::uint8_t failure = 0;  // The response code; 0 if the function was carried out.
};

// It needs `response_size` bytes, and takes what there is of the rest.
Response read_response(Bytes unit);
Bytes sense_of_event(Bytes unit);

struct Login {
  std::string initiator;  // The port identifiers, in hex.
  std::string target;
  std::optional<std::uint32_t> immediate_data_at;
};

std::optional<Login> read_login(const rdma::Handshake& handshake);

std::optional<rdma::Role> recognise_unit(Bytes start, bool is_whole);

}  // namespace t10pi::transport::srp

#include "transport/srp/information_unit.h"

#include <fmt/core.h>

#include <algorithm>

namespace t10pi::transport::srp {
namespace {

enum class DataFormat : std::uint8_t { none, direct, indirect, immediate };

constexpr std::size_t indirect_size = descriptor_size + 4;
constexpr std::size_t most_sense = 256;

DataFormat out_format(Bytes unit) { return static_cast<DataFormat>(bits(unit[5], 7, 4)); }
DataFormat in_format(Bytes unit) { return static_cast<DataFormat>(bits(unit[5], 3, 0)); }
std::size_t descriptions_at(Bytes unit) { return request_size + bits(unit[31], 7, 2) * std::size_t{4}; }

std::size_t description_size(DataFormat format, std::size_t count) {
  switch (format) {
    case DataFormat::direct: return descriptor_size;
    case DataFormat::indirect: return indirect_size + count * descriptor_size;
    case DataFormat::immediate: return 4;
    default: return 0;
  }
}

DataDescription read_description(DataFormat format, Bytes bytes) {
  switch (format) {
    case DataFormat::direct: return {read_descriptor(bytes).length, bytes};
    case DataFormat::immediate: return {.length = be32(bytes, 0), .is_immediate = true};
    case DataFormat::indirect: break;
    default: return {};
  }
  DataDescription description{be32(bytes, descriptor_size), bytes.subspan(indirect_size)};
  if (const rdma::Buffer table = read_descriptor(bytes); table.length > description.descriptors.size())
    description.table = table;
  return description;
}

std::uint64_t response_data_size(Bytes unit) { return bit(unit[18], 0) ? be32(unit, 32) : 0; }
std::uint64_t sense_size(Bytes unit) { return bit(unit[18], 1) ? be32(unit, 28) : 0; }

Bytes sense_at(Bytes unit, std::uint64_t at, std::uint64_t size) {
  const Bytes rest = unit.subspan(std::min(at, unit.size()));
  return rest.first(std::min({size, rest.size(), most_sense}));
}

bool is_convincing_command(Bytes start, bool is_whole) {
  if (start.size() < request_size || (start[1] & ~0x06U) != 0 || !all_zero(start.subspan(2, 3)) ||
      !all_zero(start.subspan(16, 4)) || !all_zero(start.subspan(24, 5)) || start[29] > 7 || start[30] != 0) {
    return false;
  }
  const std::optional<std::size_t> size = command_size(start);
  if (!size) return false;
  if (out_format(start) == DataFormat::immediate) return !is_whole || start.size() >= *size;
  return is_whole ? start.size() == *size : start.size() <= *size;
}

bool is_convincing_response(Bytes start, bool is_whole) {
  if (start.size() < response_size || start[1] > 1 || be16(start, 2) != 0 || be16(start, 16) != 0 ||
      bits(start[18], 7, 6) != 0) {
    return false;
  }
  const std::uint64_t size = answer_size(start);
  return start.size() <= size + 3 &&
         (is_whole ? start.size() >= size : size <= response_size + 2 * most_sense);
}

std::string port_name(Bytes identifier) {
  return fmt::format("0x{:016x}{:016x}", be64(identifier, 0), be64(identifier, 8));
}

}  // namespace

std::optional<std::size_t> command_size(Bytes start) {
  if (out_format(start) > DataFormat::immediate || in_format(start) > DataFormat::indirect)
    return std::nullopt;
  return descriptions_at(start) + description_size(out_format(start), start[6]) +
         description_size(in_format(start), start[7]);
}

std::optional<Command> read_command(Bytes unit) {
  const std::optional<std::size_t> size = unit.size() < request_size ? std::nullopt : command_size(unit);
  if (!size || unit.size() < *size) return std::nullopt;
  const std::size_t out_at = descriptions_at(unit);
  const std::size_t in_at = out_at + description_size(out_format(unit), unit[6]);
  // Linux always leaves room for a long CDB before immediate data.
  constexpr std::uint8_t variable_length = 0x7F;
  const std::size_t cdb_size =
      unit[cdb_at] == variable_length ? std::min<std::size_t>(out_at - cdb_at, 32) : 16;
  return Command{unit.subspan(cdb_at, cdb_size),
                 read_description(out_format(unit), unit.subspan(out_at, in_at - out_at)),
                 read_description(in_format(unit), unit.subspan(in_at, *size - in_at))};
}

std::uint64_t answer_size(Bytes start) {
  if (type_of(start) == Type::asynchronous_event) return response_size + std::uint64_t{be32(start, 28)};
  return response_size + response_data_size(start) + sense_size(start);
}

Response read_response(Bytes unit) {
  const std::uint8_t flags = unit[18];
  const bool has_code = response_data_size(unit) >= 4 && unit.size() >= response_size + 4;
  return {{.code = unit[19],
           .sense = sense_at(unit, response_size + response_data_size(unit), sense_size(unit)),
           .read_shortfall = bit(flags, 5) ? be32(unit, 24) : 0,
           .write_shortfall = bit(flags, 3) ? be32(unit, 20) : 0,
           .overflowed = bit(flags, 4) || bit(flags, 2)},
          has_code ? unit[response_size + 3] : std::uint8_t{0}};
}

Bytes sense_of_event(Bytes unit) { return sense_at(unit, response_size, be32(unit, 28)); }

// RDMA/CM leaves less room for private data, so its request is laid out more tightly.
std::optional<Login> read_login(const rdma::Handshake& handshake) {
  struct Offsets {
    std::size_t size, opcode, ports, immediate_data;
  };
  const Offsets at = handshake.is_native ? Offsets{64, 0, 32, 28} : Offsets{48, 11, 16, 48};
  const Bytes request = handshake.request;
  if (request.size() < at.size || request[at.opcode] != 0) return std::nullopt;
  if (all_zero(request.subspan(at.ports, 32))) return std::nullopt;
  Login login{port_name(request.subspan(at.ports)), port_name(request.subspan(at.ports + 16))};
  if (request.size() >= at.immediate_data + 2 && be16(request, at.immediate_data) != 0)
    login.immediate_data_at = be16(request, at.immediate_data);
  return login;
}

std::optional<rdma::Role> recognise_unit(Bytes start, bool is_whole) {
  if (start.empty()) return std::nullopt;
  if (type_of(start) == Type::command && is_convincing_command(start, is_whole)) return rdma::Role::initiator;
  if (type_of(start) == Type::response && is_convincing_response(start, is_whole)) return rdma::Role::target;
  return std::nullopt;
}

}  // namespace t10pi::transport::srp

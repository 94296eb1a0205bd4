#pragma once

#include <cstdint>
#include <string_view>

namespace t10pi::transport {

enum class Protocol : std::uint8_t { iscsi, fcoe, fc, fcip, iser, srp, nvme_tcp, nvme_rdma, file };

constexpr bool is_nvme(Protocol protocol) {
  return protocol == Protocol::nvme_tcp || protocol == Protocol::nvme_rdma;
}

// `write` is any data-out, VERIFY included.
enum class Direction : std::uint8_t { read, write };

constexpr std::string_view name(Protocol protocol) {
  switch (protocol) {
    case Protocol::iscsi: return "iscsi";
    case Protocol::fcoe: return "fcoe";
    case Protocol::fc: return "fc";
    case Protocol::fcip: return "fcip";
    case Protocol::iser: return "iser";
    case Protocol::srp: return "srp";
    case Protocol::nvme_tcp: return "nvme-tcp";
    case Protocol::nvme_rdma: return "nvme-rdma";
    case Protocol::file: return "file";
  }
  return {};
}

constexpr std::string_view name(Direction direction) {
  return direction == Direction::read ? "read" : "write";
}

}  // namespace t10pi::transport

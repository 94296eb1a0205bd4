#pragma once

#include <string>

#include "support/frames/tcp.h"
#include "support/nvme/commands.h"

namespace t10pi::test {

struct NvmeTcpOptions {
  TcpOptions tcp;
  bool connect = true;  // With the two initialization PDUs.
  std::uint16_t queue = 1;
  std::uint16_t controller = 1;
  std::string subsystem = "nqn.2024-01.example:disks";
  std::string host = "nqn.2024-01.example:host";
  bool header_digest = false;
  bool data_digest = false;
  bool success_flag = false;
  std::size_t alignment = 4;  // Of a PDU's data.
  std::size_t in_capsule = 8192;
  Sizes pdu_sizes = fixed_sizes(8192);
};

// Both ends of one NVMe/TCP connection.
class NvmeTcpQueue {
 public:
  NvmeTcpQueue(Wire& wire, NvmeTcpOptions options);

  void run(const NvmeCommand& command, std::uint16_t id = 7);
  // The three steps of run().
  void submit(const NvmeCommand& command, std::uint16_t id);
  void transfer(const NvmeCommand& command, std::uint16_t id);
  void complete(const NvmeCommand& command, std::uint16_t id);

  void send_data(From from, std::uint16_t id, std::size_t offset, View data, std::uint8_t flags = 0x04);
  void terminate(From from);
  void damage_next_header_digest() { damage_header_ = true; }
  void damage_next_data_digest() { damage_data_ = true; }
  TcpConnection& tcp() { return tcp_; }

 private:
  void send(std::uint8_t type, std::uint8_t flags, View fields, View data = {});
  [[nodiscard]] bool ends_with_data(const NvmeCommand& command) const;

  Wire* wire_;
  NvmeTcpOptions options_;
  TcpConnection tcp_;
  bool damage_header_ = false;
  bool damage_data_ = false;
};

// A controller with an admin queue and one I/O queue, on consecutive ports of the host.
struct NvmeTcpController {
  explicit NvmeTcpController(Wire& wire, const NvmeTcpOptions& options = {});

  void identify(const NvmeFormat& format, std::uint32_t nsid = 1);

  NvmeTcpQueue admin;
  NvmeTcpQueue io;
};

}  // namespace t10pi::test

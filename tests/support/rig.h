#pragma once

#include "support/commands.h"
#include "support/session.h"

namespace t10pi::test {

inline constexpr Format type1{1, 512, 1};
inline constexpr Format type2{2, 512, 1};
inline constexpr Format type3{3, 512, 1};
inline constexpr Format no_pi{0, 512, 1};

inline constexpr SenseFields guard_failed{0x0B, 0x10, 0x01};
inline constexpr SenseFields app_tag_failed{0x0B, 0x10, 0x02};
inline constexpr SenseFields ref_tag_failed{0x0B, 0x10, 0x03};
inline constexpr SenseFields tape_crc_failed{0x04, 0x10, 0x01};
inline constexpr SenseFields invalid_opcode{0x05, 0x20, 0x00};
inline constexpr SenseFields invalid_field{0x05, 0x24, 0x00};
inline constexpr SenseFields invalid_parameter{0x05, 0x26, 0x00};
inline constexpr SenseFields write_error{0x03, 0x0C, 0x00};

// The three commands with which a host learns a disk's format.
void discover(Session& session, Format format, std::uint64_t lun = 0);

// Discovery and four transfers, two of them with one fault each, and what outcome() must say of them.
void run_known_traffic(Session& session);
inline constexpr const char* known_outcome =
    "84 intervals; guard write 1033; ref_tag read 2017; device_reported";
inline constexpr std::uint64_t known_commands = 7;

// A host that has logged in, and shorthand for what it then does.
struct Rig {
  explicit Rig(Transport carrier = Transport::iscsi, bool digests = false)
      : transport(carrier), session(open_session(wire, carrier, 0, digests)) {}
  Rig(const Rig&) = delete;
  Rig& operator=(const Rig&) = delete;

  void run(Exchange exchange) const { session->run(std::move(exchange)); }
  void discover(Format shown);
  void load_tape(Lbp method) const;

  // Correct blocks in the current format. Each `version` has other data.
  [[nodiscard]] Payload blocks(std::uint64_t lba, std::size_t count, std::uint64_t version = 0) const {
    return {format, lba, count, lba * 1000 + version};
  }
  void read(std::uint64_t lba, const Payload& payload, unsigned protect = 1) const {
    run(disk_read(format, lba, payload, protect));
  }
  void write(std::uint64_t lba, const Payload& payload, unsigned protect = 1) const {
    run(disk_write(format, lba, payload, protect));
  }

  Transport transport;
  Format format = type1;
  Wire wire;
  std::unique_ptr<Session> session;
};

}  // namespace t10pi::test

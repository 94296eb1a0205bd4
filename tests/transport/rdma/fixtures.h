#pragma once

#include <algorithm>

#include "support/fixtures.h"
#include "support/frames/pcap_file.h"
#include "support/rdma/iser.h"
#include "support/rdma/srp.h"

namespace t10pi::test {

// One of each family.
inline Carrier each_kind_of_carrier() { return GENERATE(Carrier::roce_v2, Carrier::iwarp); }

inline Carrier each_carrier() {
  return static_cast<Carrier>(GENERATE(range(0, static_cast<int>(Carrier::iwarp_with_markers) + 1)));
}

// Both with immediate data, and with data that takes several operations.
inline std::unique_ptr<Session> open_rdma_session(Wire& wire, bool is_srp, const LinkOptions& link) {
  if (is_srp)
    return std::make_unique<SrpSession>(wire, SrpOptions{.link = link, .piece = 4096, .immediate = 2048});
  return std::make_unique<IserSession>(
      wire, IserOptions{.link = link, .login = link.handshake, .immediate = 1500, .first_burst = 5000});
}

// An iSER host that has discovered a type 1 disk.
struct IserDisk {
  explicit IserDisk(IserOptions options = {}) : session(wire, std::move(options)) {
    discover(session, type1);
  }

  [[nodiscard]] Recording result() const { return analyse(wire.packets); }
  // The frames that an action adds, which then leave the wire.
  Packets take(const std::function<void()>& action) {
    const auto before = std::ssize(wire.packets);
    action();
    Packets added(wire.packets.begin() + before, wire.packets.end());
    wire.packets.erase(wire.packets.begin() + before, wire.packets.end());
    return added;
  }
  Packets frames_of(const Exchange& exchange) {
    return take([&] { session.run(exchange); });
  }
  void put_back(const Packets& frames, std::initializer_list<std::size_t> order) {
    for (const std::size_t index : order) wire.emit(frames.at(index).link, frames.at(index).bytes);
  }

  Wire wire;
  IserSession session;
};

inline Exchange read_of(std::uint64_t lba, std::size_t blocks) {
  return disk_read(type1, lba, Payload(type1, lba, blocks, lba));
}
inline Exchange write_of(std::uint64_t lba, std::size_t blocks) {
  return disk_write(type1, lba, Payload(type1, lba, blocks, lba));
}

inline std::string outcome_and_warnings(const Recording& recording) {
  return outcome(recording) + (recording.warnings.empty() ? "" : "; warned of " + warnings(recording));
}

// The four in samples/, or all in the folder that T10PI_RDMA_RECORDINGS names.
const std::string& each_rdma_recording();

}  // namespace t10pi::test

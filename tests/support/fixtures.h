#pragma once

#include "support/catch.h"
#include "support/frames/rewrite.h"
#include "support/rig.h"
#include "support/summary.h"

// For TEST_CASE_METHOD. A test with one of these fixtures runs over iSCSI and then over FCoE.
namespace t10pi::test {

// Logged in; nothing has been discovered.
struct Host : Rig {
  explicit Host(bool digests = false) : Rig(GENERATE(Transport::iscsi, Transport::fcoe), digests) {}

  [[nodiscard]] Recording result(const engine::Options& options = {}) const {
    UNSCOPED_INFO("over " << name(transport));
    return analyse(wire.packets, options);
  }
};

// A type 1 disk with 512-byte blocks has been discovered.
struct Disk : Host {
  explicit Disk(bool digests = false) : Host(digests) { discover(type1); }
};

// Likewise, and all data is covered by a digest or an FC CRC.
struct DiskWithDigests : Disk {
  DiskWithDigests() : Disk(true) {}
};

// Runs the test once for each row of a table.
template <typename Row>
const Row& each_of(const std::vector<Row>& table) {
  return table[GENERATE_REF(range(std::size_t{0}, table.size()))];
}

inline bool mentions(std::string_view text, std::string_view words) {
  return text.find(words) != std::string_view::npos;
}

}  // namespace t10pi::test

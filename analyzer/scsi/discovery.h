#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "pi/check.h"
#include "scsi/fact.h"
#include "scsi/opcode.h"

namespace t10pi::scsi {

// What the data of one INQUIRY, READ CAPACITY, MODE SENSE, MODE SELECT or FORMAT UNIT says.
struct Discovery {
  std::vector<Fact> facts;
  std::string identifier;  // Of the logical unit, from VPD page 83h.
  std::optional<std::vector<pi::AppTagRange>> app_tag_ranges;
  bool is_scsi2 = false;  // Or older: the top of a CDB's byte 1 is the LUN.
  std::size_t target_ports = 0;
  bool has_reservations = false;
  std::uint8_t p_i_information = 0;  // Of FORMAT UNIT.

  [[nodiscard]] std::optional<std::uint32_t> find(FactKind kind) const;
  [[nodiscard]] bool empty() const {
    return facts.empty() && identifier.empty() && !app_tag_ranges && target_ports == 0 && !has_reservations;
  }
};

// Whether a reply is exactly as long as it says itself.
bool states_its_own_length(Topic topic, const Cdb& cdb, Bytes data);

// `data` may stop anywhere; a field whose bytes are not all there is left out.
Discovery decode_discovery(Topic topic, const Cdb& cdb, Bytes data);

}  // namespace t10pi::scsi

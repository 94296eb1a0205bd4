#pragma once

#include <array>
#include <cstdint>

#include "transport/events.h"
#include "transport/iscsi/parser.h"

// The SCSI fields of command and response PDUs.
namespace t10pi::transport::iscsi {

struct CommandExtras {
  std::array<std::uint8_t, 32> cdb{};
  std::size_t cdb_length = 16;
  std::uint32_t read_length = 0;  // Of a bidirectional command.
};

CommandExtras read_extras(const PduStart& pdu);

// From the data segment of a response or an asynchronous message.
Bytes sense_in(Bytes data);

// Of a response, or a Data-In that has a status. Nothing if the target failed, as the status is then void.
std::optional<Status> read_status(const Header& header, Bytes data, bool writes);

}  // namespace t10pi::transport::iscsi

#pragma once

#include "redact/fields/sieve.h"
#include "transport/protocol.h"

// The fields of SCSI that a redacted capture keeps. docs/investigating.md lists them for users.
namespace t10pi::redact {

scan::Buffer allowed_cdb(Bytes cdb);
scan::Buffer allowed_sense(Bytes sense);

// For the data of a command, from its start. False if that has no fields to keep.
bool sift_scsi_data(Bytes cdb, transport::Direction direction, const Sieve& data, Pseudonyms& names);
// Whether a reply is as long as it says, and so is hardly another command's data.
bool states_its_length(Bytes cdb, const Sieve& data);
// The list of ranges that leads the blocks of WRITE SCATTERED; 0 for another command.
std::size_t scattered_list_length(Bytes cdb);
void sift_scattered_list(Bytes cdb, const Sieve& list);

}  // namespace t10pi::redact

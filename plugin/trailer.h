#pragma once

#include <string>

#include "events/interval.h"
#include "fields.h"

// How tuples of every width, and tape CRCs, map to the plugin's fields and back to bytes.
namespace t10pi::plugin {

struct FieldKeys {
  Key value;
  Key expected;
  Key status;
};

// A released field keeps its type, so a wider value has a field of its own.
FieldKeys keys_of(events::Field field, unsigned bits);

// The tuple or CRC as it was on the wire.
std::string trailer_bytes(const events::Interval& interval);

}  // namespace t10pi::plugin

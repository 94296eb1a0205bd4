#pragma once

#include "outline.h"
#include "wireshark.h"

// The way from an outline to Wireshark's protocol tree, expert items and Info column.
namespace t10pi::plugin {

// Returns the protocol's id.
int register_protocol();

Detail wanted_detail(proto_tree* tree);
// May leave by longjmp.
void write_outline(const Outline& outline, tvbuff_t* tvb, packet_info* pinfo, proto_tree* tree);

}  // namespace t10pi::plugin

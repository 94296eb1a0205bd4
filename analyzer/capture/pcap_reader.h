#pragma once

#include "capture/byte_source.h"
#include "capture/record.h"

namespace t10pi::capture {

enum class PcapKind {
  none,
  pcap,
  // Some vendors lengthened the record header and kept the magic number. Or else the file is damaged.
  unusual_pcap,
  pcapng,
};

PcapKind pcap_kind(Lookahead& file);

// These read with libpcap. `is_plain` says that the bytes are the file's own, with no compression between.
void read_pcap(Lookahead& file, bool is_plain, RecordSink& sink);
void read_pcapng(Lookahead& file, bool is_plain, RecordSink& sink);

}  // namespace t10pi::capture

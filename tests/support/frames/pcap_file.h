#pragma once

#include <cstdio>
#include <memory>
#include <string>

#include "support/wire.h"

namespace t10pi::test {

// A pcap file with nanosecond times. Its link type is that of the first packet. Failures throw.
class PcapWriter {
 public:
  explicit PcapWriter(const std::string& path);
  void write(const Packet& packet);
  void close();

 private:
  void write_bytes(View bytes);

  std::string path_;
  std::unique_ptr<std::FILE, int (*)(std::FILE*)> file_;
  bool started_ = false;
};

Buffer pcap_bytes(const Packets& packets);
void write_pcap(const std::string& path, const Packets& packets);
Packets read_pcap(const std::string& path);

// Names in samples/, without ".pcap", in alphabetical order.
std::vector<std::string> sample_names();
Packets load_sample(const std::string& name);

}  // namespace t10pi::test

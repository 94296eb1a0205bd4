// bench_generate WORKLOAD SIZE FILE writes a capture, and prints as JSON what a check of it must report.
#include <isa-l/crc.h>

#include <algorithm>
#include <iostream>
#include <string>

#include "bench/workloads.h"
#include "support/frames/pcap_file.h"

namespace t10pi::test {
namespace {

constexpr Crcs fast_crcs{
    .guard = [](View data) { return crc16_t10dif(0, data.data(), data.size()); },
    .digest =
        [](View data) {
          return ~crc32_iscsi(const_cast<std::uint8_t*>(data.data()), static_cast<int>(data.size()), ~0U);
        },
    .frame = [](View data) { return crc32_gzip_refl(0, data.data(), data.size()); },
};

void generate(const std::string& name, std::uint64_t size, const std::string& path) {
  const auto workload = std::ranges::find(workloads(), name, &Workload::name);
  if (workload == workloads().end()) throw std::runtime_error("no workload is called " + name);
  PcapWriter writer(path);
  Wire wire([&writer](const Packet& packet) { writer.write(packet); });
  wire.crcs = fast_crcs;
  const Planted planted = workload->generate(wire, size);
  writer.close();

  std::cout << R"({"intervals": )" << planted.intervals << R"(, "errors": )" << planted.errors
            << R"(, "bad_lbas": [)";
  const char* separator = "";
  for (const std::uint64_t lba : planted.bad_lbas) std::cout << std::exchange(separator, ", ") << lba;
  std::cout << "]}\n";
}

}  // namespace
}  // namespace t10pi::test

int main(int argc, char** argv) try {
  if (argc != 4) throw std::runtime_error("usage: bench_generate WORKLOAD SIZE FILE");
  t10pi::test::generate(argv[1], std::stoull(argv[2]), argv[3]);
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}

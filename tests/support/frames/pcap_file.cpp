#include "support/frames/pcap_file.h"

#include <glob.h>
#include <pcap/pcap.h>

#include <array>
#include <stdexcept>

namespace t10pi::test {
namespace {

constexpr std::int64_t second = 1'000'000'000;

Buffer word(auto value) { return le32(static_cast<std::uint32_t>(value)); }

Buffer file_header(int link_type) {
  return join({word(0xA1B23C4D), Buffer{2, 0, 4, 0}, Buffer(8), word(262144), word(link_type)});
}

Buffer record(const Packet& packet) {
  return join({word(packet.time / second), word(packet.time % second), word(packet.bytes.size()),
               word(packet.bytes.size() + packet.snapped), packet.bytes});
}

}  // namespace

PcapWriter::PcapWriter(const std::string& path)
    : path_(path), file_(std::fopen(path.c_str(), "wb"), std::fclose) {
  if (!file_) throw std::runtime_error("cannot create " + path_);
}

void PcapWriter::write(const Packet& packet) {
  if (!std::exchange(started_, true)) write_bytes(file_header(packet.link));
  write_bytes(record(packet));
}

void PcapWriter::close() {
  if (!std::exchange(started_, true)) write_bytes(file_header(link::ethernet));
  if (std::fclose(file_.release()) != 0) throw std::runtime_error("cannot write " + path_);
}

void PcapWriter::write_bytes(View bytes) {
  if (std::fwrite(bytes.data(), bytes.size(), 1, file_.get()) != 1)
    throw std::runtime_error("cannot write " + path_);
}

Buffer pcap_bytes(const Packets& packets) {
  Buffer bytes = file_header(packets.empty() ? link::ethernet : packets.front().link);
  for (const Packet& packet : packets) append(bytes, record(packet));
  return bytes;
}

void write_pcap(const std::string& path, const Packets& packets) {
  PcapWriter writer(path);
  for (const Packet& packet : packets) writer.write(packet);
  writer.close();
}

Packets read_pcap(const std::string& path) {
  std::array<char, PCAP_ERRBUF_SIZE> error{};
  const std::unique_ptr<pcap_t, void (*)(pcap_t*)> file(
      pcap_open_offline_with_tstamp_precision(path.c_str(), PCAP_TSTAMP_PRECISION_NANO, error.data()),
      pcap_close);
  if (!file) throw std::runtime_error(error.data());
  const int link_type = pcap_datalink(file.get()) == DLT_RAW ? link::raw_ip : pcap_datalink(file.get());
  Packets packets;
  pcap_pkthdr* header = nullptr;
  const u_char* bytes = nullptr;
  while (pcap_next_ex(file.get(), &header, &bytes) == 1) {
    packets.push_back({link_type, header->ts.tv_sec * second + header->ts.tv_usec,
                       Buffer(bytes, bytes + header->caplen), header->len - header->caplen});
  }
  return packets;
}

std::vector<std::string> sample_names() {
  glob_t found{};
  if (glob(T10PI_SAMPLES "/*.pcap", 0, nullptr, &found) != 0) throw std::runtime_error("no samples");
  std::vector<std::string> names;
  for (const std::string path : std::span(found.gl_pathv, found.gl_pathc)) {
    const std::size_t begin = path.rfind('/') + 1;
    names.push_back(path.substr(begin, path.rfind('.') - begin));
  }
  globfree(&found);
  return names;
}

Packets load_sample(const std::string& name) { return read_pcap(T10PI_SAMPLES "/" + name + ".pcap"); }

}  // namespace t10pi::test

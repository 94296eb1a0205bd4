#include "capture/pcap_reader.h"

#include <pcap/pcap.h>
#include <stdio_ext.h>

#include <algorithm>
#include <array>
#include <exception>
#include <memory>
#include <optional>
#include <string>

#include "capture/file_format.h"
#include "capture/pcapng_section.h"
#include "capture/system_error.h"

namespace t10pi::capture {
namespace {

constexpr std::size_t file_header_size = 24;
constexpr std::size_t snap_length_at = 16;
constexpr std::size_t link_type_at = 20;

struct Layout {
  bool big_endian = false;
  std::size_t record_header_size = 0;
};

std::optional<Layout> pcap_layout(Bytes head) {
  if (head.size() < 4) return std::nullopt;
  for (const bool big : {false, true}) {
    const std::uint32_t magic = word(head, 0, big);
    if (magic == pcap_microsecond_magic || magic == pcap_nanosecond_magic) return Layout{big, 16};
    if (magic == pcap_modified_magic) return Layout{big, 24};
  }
  return std::nullopt;
}

bool first_records_are_plausible(Bytes head, Layout layout) {
  std::size_t at = file_header_size;
  for (int record = 0; record < 2 && at + layout.record_header_size <= head.size(); ++record) {
    const std::uint32_t fraction = word(head, at + 4, layout.big_endian);
    const std::uint32_t captured = word(head, at + 8, layout.big_endian);
    if (record > 0 && (fraction >= nanoseconds_per_second || captured > largest_frame)) return false;
    at += layout.record_header_size + captured;
  }
  return true;
}

// AIX's tcpdump writes version 2.2, nanoseconds, and an interface type where the link type belongs. Only
// the last tells it from an old file, in which those numbers stood for links that nobody captured on.
void convert_aix_header(Space header, bool big) {
  constexpr std::size_t version_at = 4;
  constexpr auto links =
      std::to_array<std::pair<std::uint32_t, std::uint32_t>>({{6, 1}, {9, 6}, {15, 10}, {24, 0}});
  const auto link =
      std::ranges::find(links, word(header, link_type_at, big), &decltype(links)::value_type::first);
  if (word(header, version_at, big) != 0x0002'0002 || link == links.end()) return;
  set_word(header, 0, big, pcap_nanosecond_magic);
  // In version 2.3, libpcap takes a record's two lengths in either order.
  set_word(header, version_at, big, big ? 0x0002'0003 : 0x0003'0002);
  set_word(header, link_type_at, big, link->second);
}

// libpcap, reading from a ByteSource through a large buffer and without stdio's locks.
class PcapStream {
 public:
  explicit PcapStream(ByteSource& source) : source_(source) {
    std::FILE* file = fopencookie(this, "rb", {.read = fill});
    if (file == nullptr) throw ReadError(last_system_error());
    __fsetlocking(file, FSETLOCKING_BYCALLER);
    std::setvbuf(file, buffer_->data(), _IOFBF, buffer_->size());
    pcap_.reset(
        pcap_fopen_offline_with_tstamp_precision(file, PCAP_TSTAMP_PRECISION_NANO, open_error_.data()));
    if (!pcap_) std::fclose(file);
  }

  // Fills in all but the link type. False at the end.
  bool next(Frame& frame) {
    if (!pcap_) fail(open_error_.data());
    pcap_pkthdr* header = nullptr;
    const u_char* data = nullptr;
    const int status = pcap_next_ex(pcap_.get(), &header, &data);
    if (status == PCAP_ERROR_BREAK) return false;
    if (status != 1) fail(pcap_geterr(pcap_.get()));
    // A crash can leave a file with a tail of zeros, which would read as empty frames.
    if (header->len == 0 && header->caplen == 0 && header->ts.tv_sec == 0) {
      throw ReadError("the file is damaged (a record is all zeros)");
    }
    // libpcap takes a pcap file's seconds for signed.
    const std::int64_t seconds =
        header->ts.tv_sec < 0 ? static_cast<std::uint32_t>(header->ts.tv_sec) : header->ts.tv_sec;
    frame.time = to_time(seconds, header->ts.tv_usec);
    frame.bytes = Bytes(data, header->caplen);
    frame.wire_length = header->len;
    return true;
  }

  [[nodiscard]] bool opened() const { return pcap_ != nullptr; }

 private:
  // An exception must not pass through C.
  static ssize_t fill(void* cookie, char* into, std::size_t size) {
    auto& self = *static_cast<PcapStream*>(cookie);
    try {
      const std::size_t count = self.source_.read(Space(reinterpret_cast<std::uint8_t*>(into), size));
      self.ended_ = count == 0;
      return static_cast<ssize_t>(count);
    } catch (...) {
      self.thrown_ = std::current_exception();
      return -1;
    }
  }

  [[noreturn]] void fail(const char* message) const {
    if (thrown_) std::rethrow_exception(thrown_);
    if (ended_) throw FileCut();
    throw ReadError("the file is damaged (" + std::string(message) + ")");
  }

  // On AMD's Zen 3, the kernel copies several times slower to just past a page border, where malloc puts it.
  struct alignas(4096) Buffer : std::array<char, std::size_t{128} * 1024> {};

  ByteSource& source_;
  std::exception_ptr thrown_;
  bool ended_ = false;
  std::array<char, PCAP_ERRBUF_SIZE> open_error_{};
  std::unique_ptr<Buffer> buffer_ = std::make_unique_for_overwrite<Buffer>();
  std::unique_ptr<pcap_t, decltype(&pcap_close)> pcap_{nullptr, pcap_close};
};

}  // namespace

PcapKind pcap_kind(Lookahead& file) {
  const Bytes head = file.peek(file_header_size);
  const std::optional<Layout> layout = pcap_layout(head);
  if (!layout && !PcapngSection::starts(head)) return PcapKind::none;
  if (head.size() < file_header_size) throw FileCut();
  if (!layout) return PcapKind::pcapng;
  return first_records_are_plausible(head, *layout) ? PcapKind::pcap : PcapKind::unusual_pcap;
}

void read_pcap(Lookahead& file, bool is_plain, RecordSink& sink) {
  const Space header = file.peek(file_header_size);
  const Layout layout = *pcap_layout(header);
  convert_aix_header(header, layout.big_endian);
  // The upper half of the field tells of a frame check sequence, which the layers above find for themselves.
  const auto stored_link = static_cast<std::uint16_t>(word(header, link_type_at, layout.big_endian));
  // libpcap would cut frames to this length, which some writers get wrong. 0 means no limit.
  std::ranges::fill(header.subspan(snap_length_at, 4), 0);

  PcapStream stream(file);
  std::uint64_t position = file_header_size;
  for (Frame frame{.link = to_link_type(stored_link)}; stream.next(frame);) {
    if (is_plain) frame.stored_at = position + layout.record_header_size;
    position += layout.record_header_size + frame.bytes.size();
    sink.on_frame(frame);
  }
}

void read_pcapng(Lookahead& file, bool is_plain, RecordSink& sink) {
  for (std::uint64_t position = 0; !file.peek(1).empty();) {
    PcapngSection section(file);
    PcapStream stream(section);
    const bool no_interfaces = !stream.opened() && section.complete();
    for (Frame frame; !no_interfaces && stream.next(frame);) {
      const PcapngSection::Packet packet = section.take_packet();
      frame.link = packet.link;
      frame.wire_length = std::max(frame.wire_length, packet.wire_length);
      frame.interface = packet.interface;
      frame.interfaces = packet.interfaces;
      if (is_plain) frame.stored_at = position + packet.stored_at;
      if (packet.other_records > 0) sink.on_other_records(packet.other_records);
      sink.on_frame(frame);
    }
    sink.on_other_records(section.other_records());
    position += section.size();
  }
}

}  // namespace t10pi::capture

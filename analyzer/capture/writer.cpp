#include "capture/writer.h"

#include <algorithm>
#include <array>
#include <initializer_list>

#include "capture/file_format.h"
#include "capture/record.h"

// libpcap writes only to a FILE that it then owns, reports no errors, and cannot write pcapng.
namespace t10pi::capture {
namespace {

// Little-endian, each cut to 32 bits.
void write_words(OutputFile& file, std::initializer_list<std::uint64_t> words) {
  for (const std::uint64_t value : words) {
    std::array<std::uint8_t, 4> bytes{};
    for (std::size_t i = 0; i < bytes.size(); ++i) bytes[i] = static_cast<std::uint8_t>(value >> (8 * i));
    file.write(bytes);
  }
}

}  // namespace

CaptureWriter::CaptureWriter(OutputFile& file, std::vector<LinkType> links)
    : file_(file), links_(std::move(links)) {
  if (links_.size() <= 1) {
    constexpr std::uint64_t version_2_4 = 0x0004'0002;
    const LinkType link = links_.empty() ? LinkType::ethernet : links_.front();
    write_words(file,
                {pcap_nanosecond_magic, version_2_4, 0, 0, largest_frame, static_cast<std::uint64_t>(link)});
    return;
  }
  constexpr std::uint64_t resolution_option = 0x0001'0009;  // One byte: the number of decimals.
  write_words(file, {pcapng::section_header, 28, pcapng::byte_order_magic, 1, UINT32_MAX, UINT32_MAX, 28});
  for (const LinkType link : links_) {
    write_words(file, {pcapng::interface_description, 32, static_cast<std::uint64_t>(link), largest_frame,
                       resolution_option, 9, 0, 32});
  }
}

void CaptureWriter::write(const Frame& frame) {
  if (links_.size() <= 1) {
    write_words(file_, {static_cast<std::uint64_t>(frame.time / nanoseconds_per_second),
                        static_cast<std::uint64_t>(frame.time % nanoseconds_per_second), frame.bytes.size(),
                        frame.wire_length});
    file_.write(frame.bytes);
    return;
  }
  const std::size_t padding = -frame.bytes.size() % 4;
  const std::size_t length = 32 + frame.bytes.size() + padding;
  const auto interface = static_cast<std::uint64_t>(std::ranges::find(links_, frame.link) - links_.begin());
  const auto time = static_cast<std::uint64_t>(frame.time);
  write_words(file_, {pcapng::enhanced_packet, length, interface, time >> 32U, time, frame.bytes.size(),
                      frame.wire_length});
  file_.write(frame.bytes);
  file_.write(std::string(padding, '\0'));
  write_words(file_, {length});
}

void write_capture(OutputFile& file, std::span<const Frame> frames) {
  std::vector<LinkType> links;
  for (const Frame& frame : frames) {
    if (std::ranges::count(links, frame.link) == 0) links.push_back(frame.link);
  }
  CaptureWriter writer(file, std::move(links));
  for (const Frame& frame : frames) writer.write(frame);
}

}  // namespace t10pi::capture

#include "capture/read_file.h"

#include <optional>

#include "capture/content.h"
#include "capture/file_source.h"
#include "capture/pcap_reader.h"
#include "capture/spool.h"
#include "capture/wiretap_reader.h"

namespace t10pi::capture {
namespace {

constexpr std::uint64_t enough_to_recognise = std::uint64_t{1} << 20U;

#ifdef T10PI_WIRETAP

void require_recognised(const std::string& path) {
  if (!wiretap_recognises(path)) throw ReadError("not a capture file");
}

// libwiretap's readers seek, which neither a pipe nor a decompressor can.
void read_copy_with_wiretap(ByteSource& content, RecordSink& sink) {
  Spool copy;
  bool cut = false;
  try {
    if (copy.fill(content, enough_to_recognise)) {
      require_recognised(copy.path());
      copy.fill(content);
    }
  } catch (const FileCut&) {
    cut = true;
  }
  require_recognised(copy.path());
  read_with_wiretap(copy.path(), sink);
  if (cut) throw FileCut();
}

void read_other_format(const std::string& path, Content& content, RecordSink& sink) {
  if (content.compressed() || !regular_file_size(path)) return read_copy_with_wiretap(content.bytes(), sink);
  require_recognised(path);
  read_with_wiretap(path, sink);
}

#else

void require_recognised(const std::string& /*path*/) {
  throw ReadError("not a pcap or pcapng file, and this build reads no other format");
}

#endif

}  // namespace

void copy_capture(ByteSource& pipe, Spool& copy) {
  if (!copy.fill(pipe, enough_to_recognise)) return;
  FileSource start(copy.path(), [](bool /*silent*/) {});
  Lookahead bytes(start);
  if (!decompress(bytes) && pcap_kind(bytes) == PcapKind::none) require_recognised(copy.path());
  copy.fill(pipe);
}

bool is_plain_file(const std::string& path) try {
  if (!regular_file_size(path)) return false;
  FileSource file(path, [](bool /*silent*/) {});
  Lookahead bytes(file);
  const PcapKind kind = pcap_kind(bytes);
  return kind == PcapKind::pcap || kind == PcapKind::pcapng;
} catch (const std::exception&) {
  return false;  // Reading it will say what is wrong.
}

void read_file(const std::string& path, RecordSink& sink) {
  FileSource file(path, [&](bool silent) { sink.on_position(file.position(), silent); });
  std::optional<Content> content;
  PcapKind kind = PcapKind::none;
  try {
    content.emplace(file);
    if (content->bytes().peek(1).empty()) throw ReadError("it is empty");
    kind = pcap_kind(content->bytes());
  } catch (const FileCut&) {
    throw ReadError("the file is cut short before its first frame");
  }

  const bool is_plain = !content->compressed();
  if (kind == PcapKind::pcapng) return read_pcapng(content->bytes(), is_plain, sink);
  if (kind == PcapKind::pcap) return read_pcap(content->bytes(), is_plain, sink);
#ifdef T10PI_WIRETAP
  read_other_format(path, *content, sink);
#else
  if (kind == PcapKind::unusual_pcap) return read_pcap(content->bytes(), is_plain, sink);
  require_recognised(path);
#endif
}

}  // namespace t10pi::capture

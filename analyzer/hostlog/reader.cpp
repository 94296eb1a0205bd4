#include "hostlog/reader.h"

#include <algorithm>
#include <utility>
#include <vector>

#include "capture/content.h"
#include "capture/file_source.h"
#include "hostlog/signatures.h"

namespace t10pi::hostlog {
namespace {

constexpr std::size_t enough_to_recognise_text = 4096;
constexpr std::uint32_t shortest_block_with_wide_guard = 4096;  // NVMe allows such guards no shorter one.

void read_content(const std::string& path, Reader& reader, const std::atomic<bool>* stop) {
  // A pipe cannot be read again, so what is already in it is still taken.
  constexpr int reads_after_stop = 32;
  int reads_left = capture::regular_file_size(path) ? 0 : reads_after_stop;
  bool has_begun = false;
  const auto watch = [&](bool silent) {
    if (stop != nullptr && stop->load() && (silent || reads_left-- <= 0)) throw capture::Stopped();
  };
  capture::FileSource file(path, watch, capture::FileSource::Terminal::read);
  capture::Content content(file);
  std::vector<std::uint8_t> buffer(65536);
  while (const std::size_t count = content.bytes().read(buffer)) {
    const Bytes bytes = Bytes(buffer).first(count);
    if (!std::exchange(has_begun, true) && !looks_like_text(bytes))
      throw capture::ReadError("not a text log");
    reader.add(bytes);
  }
}

}  // namespace

Reader::Reader(const Options& options)
    : options_(options),
      joiner_(log_, disks_),
      chronology_([this](const Message& message) { joiner_.add(message); }),
      scanner_([this](Message&& message) { chronology_.add(std::move(message)); }),
      text_([this](const Piece& piece) { scanner_.add(piece); }) {}

Log Reader::finish() {
  text_.finish();
  scanner_.finish();
  chronology_.finish();
  joiner_.flush();
  log_.lines = text_.lines();
  if (chronology_.newest_first()) std::ranges::stable_sort(log_.events, std::greater(), &Event::line);
  for (Event& event : log_.events) {
    if (event.device.empty()) event.device = disks_.only_candidate(event);
    disks_.describe(event);
    if (!event.block_length) event.block_length = options_.block_length;
    if (!event.block_length && event.guard_bits != 16) event.block_length = shortest_block_with_wide_guard;
    event.locate();
  }
  find_causes(log_.events);
  return std::move(log_);
}

Log read_log(const std::string& path, const Options& options, const std::atomic<bool>* stop) {
  Reader reader(options);
  std::optional<std::string> error;
  bool stopped = false;
  try {
    read_content(path, reader, stop);
  } catch (const capture::ReadError& trouble) {
    error = capture::about_input(path, trouble.what());
  } catch (const capture::FileCut&) {
    error = capture::about_input(path, "the compressed file is cut short");
  } catch (const capture::Stopped&) {
    stopped = true;
  }
  Log log = reader.finish();
  log.file = path;
  log.error = error;
  log.stopped = stopped;
  return log;
}

bool looks_like_text(Bytes head) {
  head = head.first(std::min(head.size(), enough_to_recognise_text));
  // In UTF-16, the letters of other scripts hold any bytes.
  if (head.size() >= 2 && (be16(head, 0) == 0xFFFE || be16(head, 0) == 0xFEFF)) return true;
  // Zeros count for nothing: UTF-16 is full of them, and so is a log after a crash. Bytes above 7Fh may be
  // another script, but among random bytes a fifth of the others are control characters.
  std::size_t printable = 0;
  std::size_t control = 0;
  for (const std::uint8_t byte : head) {
    const bool layout = (byte >= '\b' && byte <= '\r') || byte == 0x1B;
    if (byte != 0 && byte < 0x7F) ++(byte >= ' ' || layout ? printable : control);
  }
  const auto unused = static_cast<std::size_t>(std::ranges::count(head, 0xFF));
  return control * 16 <= printable && unused <= 2 + printable / 16;
}

}  // namespace t10pi::hostlog

#include "capture/wiretap_reader.h"

#include <wiretap/wtap.h>
#include <ws_version.h>
#include <wsutil/buffer.h>
#include <wsutil/wslog.h>

#include <array>
#include <memory>
#include <mutex>
#include <optional>

#include "capture/byte_source.h"
#include "capture/wiretap_link.h"

namespace t10pi::capture {
namespace {

// libwiretap has global state, so one thread at a time is let in.
std::unique_lock<std::mutex> enter_library() {
  static std::mutex mutex;
  static bool started = false;
  std::unique_lock lock(mutex);
  if (!started) {
    ws_log_set_level(LOG_LEVEL_ERROR);
    wtap_init(/*load_wiretap_plugins=*/FALSE);
    started = true;
  }
  return lock;
}

// A record and its bytes, which the library keeps together from Wireshark 4.6 on.
class WiretapRecord {
 public:
#if WIRESHARK_VERSION_MAJOR * 100 + WIRESHARK_VERSION_MINOR >= 406
  WiretapRecord() { wtap_rec_init(&header, first_size); }
  ~WiretapRecord() { wtap_rec_cleanup(&header); }
  bool read(wtap* file, int* error, gchar** detail) {
    wtap_rec_reset(&header);
    return wtap_read(file, &header, error, detail, &offset_);
  }
  [[nodiscard]] const std::uint8_t* bytes() const { return ws_buffer_start_ptr(&header.data); }
#else
  WiretapRecord() {
    wtap_rec_init(&header);
    ws_buffer_init(&buffer, first_size);
  }
  ~WiretapRecord() {
    ws_buffer_free(&buffer);
    wtap_rec_cleanup(&header);
  }
  bool read(wtap* file, int* error, gchar** detail) {
    wtap_rec_reset(&header);
    return wtap_read(file, &header, &buffer, error, detail, &offset_) != FALSE;
  }
  [[nodiscard]] const std::uint8_t* bytes() const { return ws_buffer_start_ptr(&buffer); }

  Buffer buffer{};
#endif
  WiretapRecord(const WiretapRecord&) = delete;
  WiretapRecord& operator=(const WiretapRecord&) = delete;

  wtap_rec header{};

 private:
  static constexpr std::size_t first_size = 2048;
  gint64 offset_ = 0;
};

// A file, opened with one of the library's readers.
class WiretapFile {
 public:
  WiretapFile(const std::string& path, unsigned reader) {
    const auto lock = enter_library();
    record_ = std::make_unique<WiretapRecord>();
    file_ = wtap_open_offline(path.c_str(), reader, &error_, &detail_, FALSE);
  }
  ~WiretapFile() {
    const auto lock = enter_library();
    if (file_ != nullptr) wtap_close(file_);
    record_.reset();
    g_free(detail_);
  }
  WiretapFile(const WiretapFile&) = delete;
  WiretapFile& operator=(const WiretapFile&) = delete;

  // False at the end, or on an error.
  bool advance() {
    if (file_ == nullptr) return false;
    const auto lock = enter_library();
    return record_->read(file_, &error_, &detail_);
  }

  // The current record, if it is traffic.
  [[nodiscard]] std::optional<Frame> frame() const {
    const wtap_rec& record = record_->header;
    if (record.rec_type != REC_TYPE_PACKET) return std::nullopt;
    const wtap_packet_header& packet = record.rec_header.packet_header;
    const std::optional<LinkType> link = link_of(packet);
    if (!link) return std::nullopt;
    const bool timed = (record.presence_flags & WTAP_HAS_TS) != 0;
    const std::uint32_t interface =
        (record.presence_flags & WTAP_HAS_INTERFACE_ID) != 0 ? packet.interface_id : 0;
    return Frame{.time = timed ? to_time(record.ts.secs, record.ts.nsecs) : 0,
                 .link = *link,
                 .bytes = Bytes(record_->bytes(), packet.caplen),
                 .wire_length = packet.len,
                 .interface = interface,
                 .interfaces = interface + 1};
  }

  [[nodiscard]] bool opened() const { return file_ != nullptr; }
  [[nodiscard]] int error() const { return error_; }
  [[nodiscard]] int encapsulation() const { return wtap_file_encap(file_); }
  [[nodiscard]] std::uint64_t position() const { return static_cast<std::uint64_t>(wtap_read_so_far(file_)); }

  void throw_any_error() const {
    if (error_ == 0) return;
    if (error_ == WTAP_ERR_SHORT_READ && opened()) throw FileCut();
    if (error_ == WTAP_ERR_SHORT_READ)
      throw ReadError("the file is cut short, and its format cannot be read in part");
    const auto lock = enter_library();
    const std::string cause = detail_ != nullptr ? detail_ : wtap_strerror(error_);
    if (error_ > 0) throw ReadError(cause);
    throw ReadError(
        (error_ == WTAP_ERR_UNSUPPORTED ? "its format is not supported (" : "the file is damaged (") + cause +
        ")");
  }

 private:
  wtap* file_ = nullptr;
  std::unique_ptr<WiretapRecord> record_;  // Made and freed under the lock.
  int error_ = 0;
  gchar* detail_ = nullptr;
};

// The library also knows the magic numbers of pictures, sound and programs.
bool magic_is_of_a_capture(const WiretapFile& file) {
  if (!file.opened()) return file.error() != WTAP_ERR_FILE_UNKNOWN_FORMAT;
  const int encapsulation = file.encapsulation();
  return encapsulation == WTAP_ENCAP_PER_PACKET || encapsulation == WTAP_ENCAP_UNKNOWN ||
         link_of(encapsulation) != unknown_link;
}

bool looks_like_traffic(const Frame& frame) {
  if (frame.bytes.size() < 20 || frame.bytes.size() > frame.wire_length) return false;
  if (frame.link == LinkType::raw_ip) return frame.bytes[0] == 0x45 || bits(frame.bytes[0], 7, 4) == 6;
  if (frame.link == LinkType::infiniband) return (be16(frame.bytes, 4) & 0x7FFU) * 4 + 2 == frame.wire_length;
  if (frame.link != LinkType::ethernet) return false;
  // IPv4, ARP, VLAN, IPv6, QinQ, FCoE, FIP.
  constexpr std::array<std::uint16_t, 7> types{0x0800, 0x0806, 0x8100, 0x86DD, 0x88A8, 0x8906, 0x8914};
  return std::ranges::count(types, be16(frame.bytes, 12)) != 0;
}

// Readers of formats with no magic number accept text and junk, so the frames must bear their guess out.
bool guess_is_borne_out(WiretapFile& file) {
  for (int record = 0; record < 256 && file.advance(); ++record) {
    const std::optional<Frame> frame = file.frame();
    if (frame && looks_like_traffic(*frame)) return true;
  }
  return false;
}

// Tries each reader in turn, since the library's own choice depends on the file's suffix.
std::optional<unsigned> find_reader(const std::string& path) {
  enter_library().unlock();
  for (unsigned index = 0; open_routines[index].name != nullptr; ++index) {
    WiretapFile file(path, index + 1);
    const bool by_magic = open_routines[index].type == OPEN_INFO_MAGIC;
    if (by_magic ? magic_is_of_a_capture(file) : guess_is_borne_out(file)) return index + 1;
  }
  return std::nullopt;
}

}  // namespace

bool wiretap_recognises(const std::string& path) { return find_reader(path).has_value(); }

void read_with_wiretap(const std::string& path, RecordSink& sink) {
  WiretapFile file(path, find_reader(path).value_or(WTAP_TYPE_AUTO));
  for (std::uint32_t interfaces = 1; file.advance();) {
    sink.on_position(file.position(), false);
    if (std::optional<Frame> frame = file.frame()) {
      // These formats describe an interface at its first frame.
      frame->interfaces = interfaces = std::max(interfaces, frame->interfaces);
      sink.on_frame(*frame);
    } else {
      sink.on_other_records(1);
    }
  }
  file.throw_any_error();
}

}  // namespace t10pi::capture

#include "capture/decompress.h"

#include <isa-l/igzip_lib.h>
#include <lz4frame.h>
#include <zstd.h>

#include <algorithm>
#include <array>
#include <string>
#include <string_view>

namespace t10pi::capture {
namespace {

using namespace std::string_view_literals;

// Drives a codec over one or more concatenated streams.
class Decompressor : public ByteSource {
 public:
  Decompressor(Lookahead& packed, std::string_view format) : packed_(packed), format_(format) {}

  std::size_t read(Space space) final {
    // The codec may hold output back, so it is asked before waiting for more input.
    for (std::size_t wanted = 0; damage_.empty();) {
      const Space input = packed_.peek(wanted);
      const Step done = input.empty() && between_streams_ ? Step{.stream_ended = true} : step(input, space);
      packed_.skip(done.consumed);
      between_streams_ = done.stream_ended;
      damage_ = done.damage;
      if (done.produced > 0) return done.produced;
      if (wanted > 0 && input.empty() && damage_.empty()) {
        if (between_streams_) return 0;
        throw FileCut();
      }
      wanted = 1;
    }
    throw ReadError("cannot unpack its " + std::string(format_) + " data (" + std::string(damage_) + ")");
  }

 protected:
  struct Step {
    std::size_t consumed = 0;
    std::size_t produced = 0;
    bool stream_ended = false;
    std::string_view damage;
  };
  virtual Step step(Space input, Space output) = 0;

 private:
  Lookahead& packed_;
  std::string_view format_;
  std::string_view damage_;  // Reported once the bytes before it have been delivered.
  bool between_streams_ = false;
};

class Gzip final : public Decompressor {
 public:
  explicit Gzip(Lookahead& packed) : Decompressor(packed, "gzip") {}

 private:
  enum class Stage { between, header, body };

  Step step(Space input, Space output) override {
    if (stage_ == Stage::between) {
      // gzip allows zeros after a stream, which tapes and some copiers add.
      const auto padding =
          std::ranges::find_if(input, [](std::uint8_t byte) { return byte != 0; }) - input.begin();
      if (padding > 0) return {.consumed = static_cast<std::size_t>(padding), .stream_ended = true};
      isal_inflate_init(&state_);
      isal_gzip_header_init(&header_);
      stage_ = Stage::header;
    }
    state_.next_in = input.data();
    state_.avail_in = static_cast<std::uint32_t>(input.size());
    state_.next_out = output.data();
    state_.avail_out = static_cast<std::uint32_t>(output.size());
    const int status = stage_ == Stage::header ? read_header() : isal_inflate(&state_);
    if (state_.block_state == ISAL_BLOCK_FINISH) stage_ = Stage::between;
    Step done{input.size() - state_.avail_in, output.size() - state_.avail_out, stage_ == Stage::between};
    if (status < 0) done.damage = status == ISAL_INCORRECT_CHECKSUM ? "wrong checksum" : "it is damaged";
    return done;
  }

  // Left to itself, isal_inflate forgets the start of a header that arrives in pieces.
  int read_header() {
    const int status = isal_read_gzip_header(&state_, &header_);
    if (status == ISAL_DECOMP_OK) {
      state_.crc_flag = ISAL_GZIP_NO_HDR_VER;
      stage_ = Stage::body;
    }
    return status;
  }

  Stage stage_ = Stage::between;
  inflate_state state_{};
  isal_gzip_header header_{};
};

class Zstd final : public Decompressor {
 public:
  explicit Zstd(Lookahead& packed) : Decompressor(packed, "zstd") {
    if (!context_) throw std::bad_alloc();
  }

 private:
  Step step(Space input, Space output) override {
    // A call that fails returns nothing, so each gets no more input than completes one block.
    ZSTD_inBuffer from{input.data(), std::min(input.size(), next_size_), 0};
    ZSTD_outBuffer into{output.data(), output.size(), 0};
    const std::size_t status = ZSTD_decompressStream(context_.get(), &into, &from);
    if (ZSTD_isError(status) != 0) return {.damage = ZSTD_getErrorName(status)};
    next_size_ = std::max<std::size_t>(status, 1);
    return {from.pos, into.pos, status == 0};
  }

  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::size_t next_size_ = 1;
};

class Lz4 final : public Decompressor {
 public:
  explicit Lz4(Lookahead& packed) : Decompressor(packed, "lz4") {
    LZ4F_dctx* context = nullptr;
    if (LZ4F_isError(LZ4F_createDecompressionContext(&context, LZ4F_VERSION)) != 0) throw std::bad_alloc();
    context_.reset(context);
  }

 private:
  Step step(Space input, Space output) override {
    Step done{input.size(), output.size()};
    const std::size_t status =
        LZ4F_decompress(context_.get(), output.data(), &done.produced, input.data(), &done.consumed, nullptr);
    if (LZ4F_isError(status) != 0) return {.damage = LZ4F_getErrorName(status)};
    done.stream_ended = status == 0;
    return done;
  }

  std::unique_ptr<LZ4F_dctx, decltype(&LZ4F_freeDecompressionContext)> context_{
      nullptr, LZ4F_freeDecompressionContext};
};

struct Unsupported {
  std::string_view magic;
  std::string_view what;
};
constexpr std::array<Unsupported, 5> unsupported{{
    {"\xFD\x37zXZ"sv, "compressed with xz"},
    {"BZh"sv, "compressed with bzip2"},
    {"\x02\x21\x4C\x18"sv, "in lz4's legacy format"},
    {"PK\x03\x04"sv, "a zip archive"},
    {"7z\xBC\xAF"sv, "a 7-Zip archive"},
}};

}  // namespace

std::unique_ptr<ByteSource> decompress(Lookahead& packed) {
  const Bytes head = packed.peek(5);
  const std::string_view start(reinterpret_cast<const char*>(head.data()), head.size());
  if (start.starts_with("\x1F\x8B")) return std::make_unique<Gzip>(packed);
  // pzstd begins with a skippable frame.
  if (start.starts_with("\x28\xB5\x2F\xFD") || start.starts_with("\x50\x2A\x4D\x18")) {
    return std::make_unique<Zstd>(packed);
  }
  if (start.starts_with("\x04\x22\x4D\x18")) return std::make_unique<Lz4>(packed);
  for (const auto& [magic, what] : unsupported) {
    if (start.starts_with(magic)) throw ReadError("it is " + std::string(what) + "; unpack it first");
  }
  return nullptr;
}

}  // namespace t10pi::capture

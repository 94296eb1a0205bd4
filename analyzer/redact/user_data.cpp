#include "redact/user_data.h"

#include <algorithm>

#include "base/limits.h"
#include "pi/guard.h"
#include "redact/filler.h"
#include "redact/tuples.h"

namespace t10pi::redact {
namespace {

using Room = std::span<std::uint8_t>;

class BlockReplacer {
 public:
  BlockReplacer(const Secret& secret, const Evidence& evidence, const scan::WholeCommand& whole,
                Removed& removed)
      : secret_(secret),
        evidence_(evidence),
        whole_(whole),
        removed_(removed),
        tuples_(secret, evidence, whole) {}

  void replace(Direction direction, Payload& payload) {
    const scan::SparseBytes& bytes = whole_.transfer(direction).bytes;
    for (Payload::Run& run : payload.runs) {
      for (std::uint64_t at = run.offset; at < run.range().end;) {
        const scan::Slice slice = scan::slice_at(whole_, direction, at, payload.total);
        const Range part = slice.bytes.overlap({at, run.range().end});
        const Room out = Room(run.bytes).subspan(at - run.offset, part.size());
        if (part == slice.bytes) {
          replace_slice(slice, bytes.copy(part), out);
        } else {
          fill(secret_, bytes.copy(part), out, Crc::none);
        }
        at = part.end;
      }
      removed_.user_bytes += run.bytes.size();
    }
    if (tuples_.has_wrong_layout() && !payload.runs.empty() && payload.runs.front().offset == 0)
      show_true_layout(bytes, payload.runs.front().bytes);
  }

 private:
  void replace_slice(const scan::Slice& slice, Bytes in, Room out) {
    if (slice.checked == nullptr) return replace_bare(in, slice.data_length, out);
    if (slice.checked->tape_method) return replace_tape_block(*slice.checked, in, out);
    replace_interval(*slice.checked, in, out);
  }

  // A block that also crosses the wire with PI must get the same filler without it.
  void replace_bare(Bytes in, std::size_t data_length, Room out) {
    const events::Interval* typical = evidence_.typical_interval(whole_.command.device);
    const Bytes data = in.first(data_length);
    const bool lacks_pi = whole_.unit && whole_.unit->type == pi::ProtectionType::none;
    if (typical != nullptr && typical->tape_method) {
      fill(secret_, data, out.first(data_length), tape_crc_for(*typical->tape_method, data));
    } else if (typical != nullptr && !lacks_pi && data_length == typical->data_length) {
      const Crc crc = crc_of_guard(typical->format.guard_bits);
      const bool blamed = evidence_.blames(causes::Cause::ip_checksum, crc_value(crc, data));
      fill(secret_, data, out.first(data_length), crc, blamed ? std::optional(ip_sum(data)) : std::nullopt);
    } else {
      fill(secret_, data, out.first(data_length), Crc::none);
    }
    fill(secret_, in.subspan(data_length), out.subspan(data_length), Crc::none);
  }

  void replace_interval(const events::Interval& interval, Bytes in, Room out) {
    const pi::TupleFormat& format = interval.format;
    const Crc crc = crc_of_guard(format.guard_bits);
    const std::size_t length = interval.data_length;
    const std::size_t covered = interval.trailer_offset();
    const std::size_t after = covered + format.size();
    // Data and metadata each keep their own CRC, so that a guard over either alone stays what it was.
    const Bytes metadata = in.subspan(length, covered - length);
    fill(secret_, metadata, out.subspan(length, metadata.size()), crc);
    fill(secret_, in.subspan(after), out.subspan(after), Crc::none);

    std::optional<std::uint32_t> sum;
    if (evidence_.blames(causes::Cause::ip_checksum, interval.expected_guard)) {
      const bool sums_metadata = interval.tuple.guard == pi::ip_checksum(in.first(covered));
      sum = ip_sum(in.first(length));
      if (sums_metadata)
        sum = (*sum + ip_sum(metadata) + 0xFFFF - ip_sum(out.subspan(length, metadata.size()))) % 0xFFFF;
    }
    fill(secret_, in.first(length), out.first(length), crc, sum);

    pi::Tuple tuple = tuples_.allowed(interval);
    if (tuple != interval.tuple) ++removed_.tuples;
    // Nothing, unless the metadata was too short to keep its CRC.
    if (!metadata.empty())
      tuple.guard ^= crc_value(crc, in.first(covered)) ^ crc_value(crc, out.first(covered));
    write_tuple(format, tuple, out.subspan(covered));
  }

  [[nodiscard]] Crc tape_crc_for(pi::TapeMethod method, Bytes data) const {
    const Crc own = method == pi::TapeMethod::crc32c ? Crc::crc32c : Crc::reed_solomon;
    return evidence_.blames(causes::Cause::other_tape_method, crc_value(own, data)) ? Crc::both_tape_methods
                                                                                    : own;
  }

  void replace_tape_block(const events::Interval& block, Bytes in, Room out) {
    const bool is_crc32c = block.tape_method == pi::TapeMethod::crc32c;
    const Bytes data = in.first(block.data_length);
    fill(secret_, data, out.first(data.size()), tape_crc_for(*block.tape_method, data));
    std::uint64_t crc = crc_value(is_crc32c ? Crc::crc32c : Crc::reed_solomon, out.first(data.size())) ^
                        block.expected_crc ^ block.crc;
    // Without a CRC, the last four bytes are data.
    const auto findings = whole_.findings_of(block);
    if (std::ranges::count(findings, causes::Cause::missing_crc, &events::Finding::cause) != 0 &&
        block.crc != 0) {
      crc = secret_.token(in);
      ++removed_.tuples;
    }
    std::ranges::copy(is_crc32c ? little_endian_fields({{4, crc}}) : big_endian_fields({{4, crc}}),
                      out.subspan(data.size()).begin());
  }

  // A good guard at another interval size is what shows that the layout is wrong.
  static void show_true_layout(const scan::SparseBytes& bytes, Buffer& out) {
    for (std::size_t length = 256; length + 2 <= out.size() && length <= limits::interval_bytes;
         length *= 2) {
      const Buffer head = bytes.copy({0, length + 2});
      const std::uint16_t crc = pi::t10_crc(Bytes(head).first(length));
      if (crc != 0 && crc == be16(head, length))
        overwrite(out, length, big_endian_fields({{2, pi::t10_crc(Bytes(out).first(length))}}));
    }
  }

  const Secret& secret_;
  const Evidence& evidence_;
  const scan::WholeCommand& whole_;
  Removed& removed_;
  TupleJudge tuples_;
};

}  // namespace

void replace_user_data(const Secret& secret, const Evidence& evidence, const scan::WholeCommand& whole,
                       Direction direction, Payload& payload, Removed& removed) {
  BlockReplacer(secret, evidence, whole, removed).replace(direction, payload);
}

}  // namespace t10pi::redact

#include "redact/traffic/pdu_stream.h"

#include "base/crc32.h"

namespace t10pi::redact {

PduStream::PduStream(Stage& stage, const Login& login, std::uint16_t port, bool pads_data)
    : stage_(stage),
      flow_(flow_of(stage, login, port)),
      tcp_(stage.frames, flow_, stage.now, stage.connections),
      pads_data_(pads_data) {}

void PduStream::outlast_loss() {
  // The wait also ends after 256 frames, but so many would push apart what must be judged together.
  constexpr Nanoseconds patience = 20'000'000;
  constexpr int rounds = 4;
  for (int round = 0; round < rounds; ++round) tcp_.acknowledge(stage_.now);
  stage_.now += patience;
  tcp_.acknowledge(stage_.now);
}

void PduStream::add_digest(Buffer& bytes, std::size_t from, bool wrong) const {
  if (digest_size_ != 0)
    append(bytes, little_endian_fields({{4, crc32c(0, Bytes(bytes).subspan(from)) ^ (wrong ? 1U : 0U)}}));
}

void PduStream::add_data(Buffer& pdu, Bytes data, bool damaged) const {
  if (data.empty()) return;
  const std::size_t start = pdu.size();
  append(pdu, data);
  if (pads_data_) scan::pad_to_words(pdu);
  add_digest(pdu, start, damaged);
}

void PduStream::send(From from, Buffer header, Bytes data, bool damaged_header) {
  add_digest(header, 0, damaged_header);
  add_data(header, data, false);
  tcp_.send(flow(from), stage_.now, header, 0);
}

void PduStream::send(Buffer header, const Piece& piece) {
  const net::Flow way = flow(sender_of(piece.direction));
  add_digest(header, 0, false);
  add_data(header, piece.bytes, piece.fate == Fate::damaged);
  const std::uint64_t rest =
      (pads_data_ ? (piece.range.size() + 3) / 4 * 4 : piece.range.size()) + digest_size_;
  tcp_.send(way, stage_.now, header, piece.fate == Fate::lost ? rest : 0);
  if (piece.fate == Fate::snapped) tcp_.send_snapped(way, stage_.now, rest);
}

}  // namespace t10pi::redact

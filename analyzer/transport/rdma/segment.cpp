#include "transport/rdma/segment.h"

namespace t10pi::transport::rdma {

Warning Segment::fault() const {
  return {
      *damage, seen,
      damage == WarningKind::icrc ? "The ICRC of an RDMA packet is wrong." : "An iWARP MPA CRC is wrong."};
}

StoredSegment::StoredSegment(const Segment& segment)
    : parts_(segment.parts.begin(), segment.parts.end()), view_(segment) {
  std::size_t size = segment.raw != nullptr ? segment.raw->piece.bytes.size() : 0;
  for (const Part& part : parts_) size += part.chunk.size();
  bytes_.reserve(size);
  const auto store = [this](Bytes& view) {
    bytes_.insert(bytes_.end(), view.begin(), view.end());
    view = Bytes(bytes_).last(view.size());
  };
  for (Part& part : parts_) store(part.chunk.bytes);
  if (segment.raw != nullptr) {
    raw_ = std::make_unique<RawSegment>(*segment.raw);
    store(raw_->piece.bytes);
  }
  view_.parts = parts_;
  view_.raw = raw_.get();
}

}  // namespace t10pi::transport::rdma

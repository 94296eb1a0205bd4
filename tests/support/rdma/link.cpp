#include "support/rdma/link.h"

#include <algorithm>

namespace t10pi::test {

std::unique_ptr<RdmaLink> open_link(Wire& wire, const LinkOptions& options) {
  return is_iwarp(options.carrier) ? open_iwarp_link(wire, options) : open_ib_link(wire, options);
}

void for_each_piece(View bytes, std::size_t size, const std::function<void(View, std::size_t, bool)>& visit) {
  for (std::size_t at = 0; at == 0 || at < bytes.size(); at += size)
    visit(bytes.subspan(at, std::min(size, bytes.size() - at)), at, at + size >= bytes.size());
}

}  // namespace t10pi::test

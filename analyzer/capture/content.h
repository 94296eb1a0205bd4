#pragma once

#include <memory>
#include <vector>

#include "capture/decompress.h"

namespace t10pi::capture {

// A file's bytes with any compression taken off.
class Content {
 public:
  explicit Content(ByteSource& file) {
    // A web server may compress a file that already was.
    constexpr std::size_t most_layers = 3;
    views_.push_back(std::make_unique<Lookahead>(file));
    while (layers_.size() < most_layers) {
      std::unique_ptr<ByteSource> layer = decompress(bytes());
      if (!layer) break;
      views_.push_back(std::make_unique<Lookahead>(*layer));
      layers_.push_back(std::move(layer));
    }
  }

  Lookahead& bytes() { return *views_.back(); }
  [[nodiscard]] bool compressed() const { return !layers_.empty(); }

 private:
  std::vector<std::unique_ptr<ByteSource>> layers_;
  std::vector<std::unique_ptr<Lookahead>> views_;
};

}  // namespace t10pi::capture

#include "dump/tape_search.h"

#include <algorithm>
#include <vector>

#include "base/limits.h"
#include "pi/tape_crc.h"

namespace t10pi::dump {
namespace {

constexpr std::uint32_t longest_tape_block = 8 * limits::mebibyte;
constexpr std::uint32_t longest_odd_block = limits::mebibyte;
constexpr std::size_t sample_length = 2 * (longest_tape_block + pi::tape_crc_size);
constexpr std::size_t blocks_tried = 8;

// A CRC of zero proves nothing: the Reed-Solomon CRC of zeros is that.
bool ends_with_its_crc(pi::TapeMethod method, Bytes block) {
  const std::uint32_t stored = pi::read_tape_crc(method, block.last(pi::tape_crc_size));
  return stored != 0 && stored == pi::tape_crc(method, 0, block.first(block.size() - pi::tape_crc_size));
}

struct Trial {
  std::size_t tried = 0;
  std::size_t good = 0;
  bool varies = false;  // The good blocks are not all alike.
};

Trial try_length(Bytes sample, pi::TapeMethod method, std::uint32_t length) {
  Trial trial;
  const std::size_t size = std::size_t{length} + pi::tape_crc_size;
  Bytes last_good;
  for (; sample.size() >= size && trial.tried < blocks_tried; sample = sample.subspan(size)) {
    if (all_zero(sample.first(size))) continue;
    ++trial.tried;
    if (!ends_with_its_crc(method, sample.first(size))) continue;
    trial.varies = trial.varies || (trial.good != 0 && !std::ranges::equal(last_good, sample.first(size)));
    last_good = sample.first(size);
    ++trial.good;
  }
  return trial;
}

// Where the bytes so far are first followed by their CRC.
std::optional<std::uint32_t> first_block_length(Bytes sample, pi::TapeMethod method) {
  std::uint32_t crc = 0;
  for (std::uint32_t length = 1; length <= longest_odd_block && length + pi::tape_crc_size <= sample.size();
       ++length) {
    crc = pi::tape_crc(method, crc, sample.subspan(length - 1, 1));
    if (crc != 0 && crc != UINT32_MAX &&
        crc == pi::read_tape_crc(method, sample.subspan(length, pi::tape_crc_size)))
      return length;
  }
  return std::nullopt;
}

// These are found even if the first block is bad. 10240 is tar's.
std::vector<std::uint32_t> usual_lengths() {
  std::vector<std::uint32_t> lengths{10240};
  for (std::uint32_t length = 512; length <= longest_tape_block; length *= 2)
    lengths.insert(lengths.end(), {length, length - pi::tape_crc_size});
  return lengths;
}

}  // namespace

std::optional<FoundTape> search_tape(Source& source, const units::FormatOverride& given) {
  const Bytes sample = source.at(0, sample_length);
  std::vector<pi::TapeMethod> methods{pi::TapeMethod::crc32c, pi::TapeMethod::rs_crc};
  if (given.tape_method) methods = {*given.tape_method};

  std::optional<FoundTape> found;
  std::size_t most_good = 0;
  const auto consider = [&](pi::TapeMethod method, std::uint32_t length) {
    const Trial trial = try_length(sample, method, length);
    if (trial.good <= most_good) return;
    most_good = trial.good;
    found = {method, length, trial.good >= 2 || trial.tried == 1};
  };
  for (const pi::TapeMethod method : methods) {
    for (const std::uint32_t length : given.block_length ? std::vector{*given.block_length} : usual_lengths())
      consider(method, length);
  }
  if (found || given.block_length) return found;
  for (const pi::TapeMethod method : methods) {
    const std::optional<std::uint32_t> length = first_block_length(sample, method);
    // Any pattern that is repeated 255 times ends with its Reed-Solomon CRC.
    if (length && (method != pi::TapeMethod::rs_crc || try_length(sample, method, *length).varies))
      consider(method, *length);
  }
  return found;
}

}  // namespace t10pi::dump

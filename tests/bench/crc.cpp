// The bare rate of each CRC on data in the cache, and of a byte-at-a-time Reed-Solomon table for scale.
#include <benchmark/benchmark.h>

#include <array>
#include <functional>
#include <string>

#include "base/crc32.h"
#include "pi/guard.h"
#include "pi/rs_crc.h"
#include "support/crc.h"

namespace t10pi::test {
namespace {

using Crc = std::function<std::uint32_t(Bytes)>;

Crc rs_byte_table() {
  std::array<std::uint32_t, 256> table{};
  for (std::size_t byte = 0; byte < table.size(); ++byte) table.at(byte) = rs_crc(be(1, byte));
  return [table](Bytes data) {
    std::uint32_t crc = 0;
    for (const std::uint8_t byte : data) crc = crc << 8U ^ table[byte ^ crc >> 24U];
    return crc;
  };
}

void add(const std::string& name, std::size_t size, const Crc& crc) {
  benchmark::RegisterBenchmark((name + '/' + std::to_string(size)).c_str(), [=](benchmark::State& state) {
    const Buffer data = random_bytes(size, 1);
    for ([[maybe_unused]] const auto round : state) benchmark::DoNotOptimize(crc(data));
    state.SetBytesProcessed(state.iterations() * static_cast<std::int64_t>(size));
  });
}

}  // namespace
}  // namespace t10pi::test

int main(int argc, char** argv) try {
  using t10pi::Bytes;
  using t10pi::test::add;
  constexpr std::size_t segment = 1448;  // Tape data is checked a TCP segment at a time.
  add("guard", 512, [](Bytes data) { return t10pi::pi::t10_crc(data); });
  add("crc32c", segment, [](Bytes data) { return t10pi::crc32c(0, data); });
  add("rs-crc byte table", segment, t10pi::test::rs_byte_table());
  for (const t10pi::pi::RsKernel& kernel : t10pi::pi::rs_kernels())
    add("rs-crc " + std::string(kernel.name), segment, [&](Bytes data) { return kernel.update(0, data); });
  benchmark::Initialize(&argc, argv);
  benchmark::RunSpecifiedBenchmarks();
  return 0;
} catch (const std::exception&) {
  return 1;
}

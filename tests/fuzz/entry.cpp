// libFuzzer's entry points, for the target that T10PI_FUZZ_TARGET names.
#include <algorithm>
#include <cstdlib>
#include <fstream>

#include "fuzz/targets.h"

namespace t10pi::fuzz {
namespace {

const Target& target() { return *std::ranges::find(targets(), T10PI_FUZZ_TARGET, &Target::name); }

void write_seeds(const std::string& folder) {
  std::size_t count = 0;
  for (const Buffer& seed : target().seeds(false)) {
    std::ofstream(folder + '/' + std::to_string(++count), std::ios::binary)
        .write(reinterpret_cast<const char*>(seed.data()), static_cast<std::streamsize>(seed.size()));
  }
}

}  // namespace
}  // namespace t10pi::fuzz

extern "C" int LLVMFuzzerInitialize(int* /*argc*/, char*** /*argv*/) {
  if (const char* folder = std::getenv("T10PI_SEEDS")) t10pi::fuzz::write_seeds(folder);
  return 0;
}

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  t10pi::fuzz::target().run({data, size});
  return 0;
}

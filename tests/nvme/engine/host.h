#pragma once

#include "support/fixtures.h"
#include "support/nvme/tcp_queue.h"

namespace t10pi::test {

inline constexpr NvmeFormat guard64{1, 4096, 16, 64};

// Every guard width, with the PI alone, last and first, and with storage tags.
inline const std::vector<NvmeFormat> nvme_formats{
    {1, 512, 8, 16},
    {2, 512, 16, 16},
    {1, 512, 64, 16, true},
    {2, 512, 8, 16, false, 12},
    {1, 4096, 16, 32, false, 16},
    {2, 512, 24, 32, true, 64},
    guard64,
    {2, 512, 32, 64, false, 20},
};

// A connected controller; nothing has been identified.
struct NvmeHost {
  [[nodiscard]] Recording result(const engine::Options& options = {}) const {
    return analyse(wire.packets, options);
  }

  Wire wire;
  NvmeTcpController controller{wire};
  NvmeTcpQueue& admin = controller.admin;
  NvmeTcpQueue& io = controller.io;
};

// Namespace 1 has been identified. A test with this fixture runs once for each format.
struct AnyNamespace : NvmeHost {
  AnyNamespace() { controller.identify(format); }

  // With tags that suit the type.
  [[nodiscard]] NvmeBlocks blocks(std::uint64_t lba, std::size_t count, std::uint64_t seed = 1) const {
    return {format, {format.type == 2 ? lba + 7000 : lba, 0x5A5, 0x1234}, count, seed};
  }

  const NvmeFormat& format = each_of(nvme_formats);
};

}  // namespace t10pi::test

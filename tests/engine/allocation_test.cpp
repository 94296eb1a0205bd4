// A program of its own, since it replaces operator new.
#include <cstdlib>
#include <new>

#include "engine/engine.h"
#include "support/catch.h"
#include "support/rig.h"

namespace {
std::size_t allocations = 0;
}

void* operator new(std::size_t size) {
  ++allocations;
  void* block = std::malloc(size);
  if (block == nullptr) throw std::bad_alloc();
  return block;
}
void operator delete(void* block) noexcept { std::free(block); }
void operator delete(void* block, std::size_t /*size*/) noexcept { std::free(block); }

namespace t10pi::test {

TEST_CASE("an ordinary command takes nothing from the heap but its place in the ledger") {
  constexpr std::uint64_t commands = 50;
  const bool writes = GENERATE(false, true);
  Rig rig(GENERATE(Transport::iscsi, Transport::fcoe));
  engine::Options options;
  if (writes) options.ledger_bytes = 0;
  events::Sink sink;
  engine::Engine engine(options, sink);

  FrameNumber fed = 0;
  const auto allocations_of_a_round = [&] {
    for (std::uint64_t lba = 0; lba < 8 * commands; lba += 8)
      writes ? rig.write(lba, rig.blocks(lba, 8)) : rig.read(lba, rig.blocks(lba, 8));
    const std::size_t before = allocations;
    while (fed < rig.wire.packets.size()) {
      const Packet& packet = rig.wire.packets[fed++];
      engine.feed({.number = fed, .time = packet.time, .bytes = packet.bytes});
    }
    return allocations - before;
  };

  rig.discover(type1);
  rig.write(0, rig.blocks(0, 8));
  CHECK(allocations_of_a_round() > 0);
  allocations_of_a_round();
  CHECK(allocations_of_a_round() == 0);
  CHECK(engine.totals().intervals == 8 * (3 * commands + 1));
}

}  // namespace t10pi::test

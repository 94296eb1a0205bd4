#include "fuzz/targets.h"

namespace t10pi::fuzz {
namespace {

std::vector<Target>& registered_targets() {
  static std::vector<Target> all;
  return all;
}

}  // namespace

Registration::Registration(Target target) { registered_targets().push_back(std::move(target)); }

std::span<const Target> targets() { return registered_targets(); }

Target capture_target(std::string_view name, events::Totals (*run)(const Input& input),
                      std::vector<Input> (*cut)(const test::Packets& sample),
                      std::vector<test::Packets> (*samples)(bool few)) {
  const auto run_records = [run](View input) {
    const events::Totals totals = run(decode(input));
    return Reach{totals.verified(), totals.errors};
  };
  const auto cut_samples = [cut, samples](bool few) {
    std::vector<Buffer> seeds;
    for (const test::Packets& sample : samples(few)) {
      for (const Input& seed : cut(sample)) seeds.push_back(encode(seed));
    }
    return seeds;
  };
  return {name, run_records, cut_samples};
}

void mishandle(test::Packets& packets, std::uint8_t tag) {
  test::Packet& newest = packets.back();
  if (bit(tag, 4)) {
    newest.snapped = newest.bytes.size() / 3;
    newest.bytes = test::slice(newest.bytes, 0, newest.bytes.size() - newest.snapped);
  }
  if (bit(tag, 5) && packets.size() > 1) std::swap(newest, packets[packets.size() - 2]);
  if (bit(tag, 6)) packets.push_back(test::Packet(newest));
  if (bit(tag, 7)) packets.pop_back();
}

}  // namespace t10pi::fuzz

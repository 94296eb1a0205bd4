// The target nvme: the bytes of two NVMe/TCP connections, or with the top bit of the options, commands that
// travel in PDUs that are right.
#include <algorithm>

#include "fuzz/seeds.h"
#include "fuzz/targets.h"
#include "fuzz/witness.h"
#include "support/frames/dissect.h"
#include "support/frames/pcap_file.h"
#include "support/nvme/tcp_queue.h"

namespace t10pi::fuzz {
namespace {

// In a record's tag.
constexpr std::uint8_t on_admin_queue = 0x02;
constexpr std::uint8_t stays_outstanding = 0x04;
constexpr std::uint8_t as_nvme_commands = 0x80;  // In the options.

void send_nvme_segments(test::Wire& wire, const std::vector<Record>& records) {
  const bool handshake = !records.empty() && bit(records.front().tag, 3);
  const auto connection = [&](std::uint16_t port) {
    return test::TcpConnection(wire, {.initiator_port = port, .handshake = handshake, .checksums = false},
                               4420);
  };
  std::array connections{connection(40000), connection(40001)};
  for (const Record& record : records) {
    if (record.bytes.empty()) continue;
    connections.at((record.tag & on_admin_queue) != 0 ? 0 : 1)
        .send((record.tag & from_target) != 0 ? test::From::target : test::From::initiator, record.bytes);
    mishandle(wire.packets, record.tag);
  }
}

// A command is two records: its entry followed by its status, and its data.
void send_nvme_commands(test::Wire& wire, std::span<const Record> records) {
  test::NvmeTcpController controller(wire, {.tcp = {.checksums = false}});
  std::vector<std::function<void()>> completions;
  for (; records.size() >= 2; records = records.subspan(2)) {
    Buffer head = records[0].bytes;
    head.resize(66);
    test::NvmeCommand command(0);
    command.entry = test::slice(head, 0, 64);
    command.status = static_cast<std::uint16_t>(test::get_be(head, 64, 2) % 0x800);
    bit(head[0], 0) ? command.sending(records[1].bytes) : command.returning(records[1].bytes);
    command.length <<= bits(records[1].tag, 3, 0);
    test::NvmeTcpQueue* queue = (records[0].tag & on_admin_queue) != 0 ? &controller.admin : &controller.io;
    const std::uint16_t id = head[2];
    queue->submit(command, id);
    completions.emplace_back([queue, command, id] {
      queue->transfer(command, id);
      queue->complete(command, id);
    });
    if ((records[0].tag & stays_outstanding) != 0) continue;
    for (const auto& complete : std::exchange(completions, {})) complete();
  }
}

events::Totals run_nvme(const Input& input) {
  test::Wire wire;
  (input.options & as_nvme_commands) != 0 ? send_nvme_commands(wire, input.records)
                                          : send_nvme_segments(wire, input.records);
  return witness(wire.packets, input.options);
}

std::vector<Buffer> nvme_segment_seeds(const std::string& sample) {
  std::vector<Record> records;
  std::optional<std::uint64_t> admin_port;
  for (const test::Packet& packet : test::load_sample("nvme/" + sample)) {
    const test::Dissection parts(packet);
    if (parts.payload_size == 0) continue;
    const bool is_reply = test::get_be(packet.bytes, parts.tcp, 2) == 4420;
    const std::uint64_t port = test::get_be(packet.bytes, parts.tcp + (is_reply ? 2 : 0), 2);
    admin_port = admin_port.value_or(port);
    records.push_back(
        {static_cast<std::uint8_t>((is_reply ? from_target : 0) | (port == admin_port ? on_admin_queue : 0)),
         test::slice(packet.bytes, parts.payload, parts.payload_size)});
  }
  std::vector<Buffer> seeds;
  for (const Input& piece : in_pieces(std::move(records))) seeds.push_back(encode(piece));
  return seeds;
}

Buffer nvme_command_seed(const test::NvmeFormat& format, bool identified) {
  Input seed{.options = as_nvme_commands | 0x01};
  const auto add = [&seed](std::uint8_t tag, const test::NvmeCommand& command) {
    seed.records.push_back({tag, test::join({command.entry, test::be(2, command.status)})});
    seed.records.push_back({0, command.out.empty() ? test::slice(command.in, 0, 2048) : command.out});
  };
  if (identified) {
    add(on_admin_queue, test::identify_namespace({format}, 0, 1));
    add(on_admin_queue, test::identify_nvm_namespace({format}));
  }
  const test::NvmeBlocks blocks(format, {.first_ref = 100, .storage = 5}, 2);
  add(0, test::nvme_write(100, blocks));
  add(0, test::nvme_read(100, test::NvmeBlocks(blocks).flip_bit(1)));
  add(0, test::nvme_write(100, blocks, 0x05).failing(0x282));
  add(0, test::nvme_range(0x08, 100, 1));
  add(stays_outstanding, test::nvme_deallocate(100, 1));
  add(0, test::nvme_copy(1, 100, 1));
  add(on_admin_queue, test::format_nvm(format, 0));
  add(0, test::nvme_write(100, blocks, 0x7D));
  return encode(seed);
}

std::vector<Buffer> nvme_seeds(bool few) {
  std::vector<Buffer> seeds = nvme_segment_seeds("nvme-tcp-type2-faults");
  if (!few) std::ranges::move(nvme_segment_seeds("nvme-tcp-format"), std::back_inserter(seeds));
  const test::NvmeFormat formats[] = {{}, {2, 512, 32, 32, false, 24}, {3, 512, 16, 64, true}, {0, 512, 0}};
  for (const test::NvmeFormat& format : formats) {
    for (const bool identified : {false, true}) seeds.push_back(nvme_command_seed(format, identified));
  }
  return seeds;
}

const Registration nvme_registration(Target{"nvme",
                                            [](View input) {
                                              const events::Totals totals = run_nvme(decode(input));
                                              return Reach{totals.verified(), totals.errors};
                                            },
                                            nvme_seeds});

}  // namespace
}  // namespace t10pi::fuzz

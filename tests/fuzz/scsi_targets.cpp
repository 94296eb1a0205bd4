// The targets engine, iscsi, fcp and scsi.
#include <algorithm>

#include "fuzz/seeds.h"
#include "fuzz/targets.h"
#include "fuzz/witness.h"
#include "scsi/block_command.h"
#include "scsi/format.h"
#include "scsi/parameter_list.h"
#include "scsi/sense.h"
#include "scsi/tape_command.h"
#include "support/frames/pcap_file.h"
#include "support/frames/tcp.h"
#include "support/session.h"

namespace t10pi::fuzz {
namespace {

events::Totals run_frames(const Input& input, int (*link_type)(std::uint8_t tag)) {
  test::Wire wire;
  for (const Record& record : input.records) {
    wire.emit(link_type(record.tag), record.bytes);
    mishandle(wire.packets, record.tag);
  }
  return witness(wire.packets, input.options);
}

events::Totals run_engine(const Input& input) {
  return run_frames(input, [](std::uint8_t tag) { return link_types.at(bits(tag, 2, 0)); });
}

// This link type has no CRC that a mutation would break.
events::Totals run_fcp(const Input& input) {
  return run_frames(input, [](std::uint8_t /*tag*/) { return test::link::fc2; });
}

events::Totals run_iscsi(const Input& input) {
  test::Wire wire;
  test::TcpConnection tcp(wire, {.handshake = !bit(input.options, 7), .checksums = false}, 3260);
  for (const Record& record : input.records) {
    if (record.bytes.empty()) continue;
    tcp.send((record.tag & from_target) != 0 ? test::From::target : test::From::initiator, record.bytes);
    mishandle(wire.packets, record.tag);
  }
  return witness(wire.packets, input.options);
}

// Every decoder sees the bytes, whether or not the engine would have chosen it.
void decode_directly(const test::Exchange& exchange) {
  scsi::Cdb cdb{};
  std::copy_n(exchange.cdb.begin(), std::min(exchange.cdb.size(), cdb.size()), cdb.begin());
  const View data = exchange.data_out.empty() ? exchange.data_in : exchange.data_out;
  if (const auto request = scsi::decode_block_command(cdb, exchange.cdb.size());
      request && request->is_scattered()) {
    scsi::parse_scattered_list(*request, data);
  }
  scsi::decode_tape_command(cdb);
  scsi::parse_unmap_list(data);
  if (const auto sense = scsi::parse_sense(exchange.status.sense)) scsi::describe(*sense);
  for (unsigned topic = 0; topic <= static_cast<unsigned>(scsi::Topic::unmap); ++topic) {
    scsi::states_its_own_length(static_cast<scsi::Topic>(topic), cdb, data);
    const scsi::Discovery found = scsi::decode_discovery(static_cast<scsi::Topic>(topic), cdb, data);
    for (const scsi::Fact& fact : found.facts) scsi::meaning(fact.kind, fact.value);
    pi::interval_problem(scsi::format_from_capacity(found));
    scsi::decode_format_request(cdb, found, 512);
  }
}

events::Totals run_scsi(const Input& input) {
  test::Wire wire;
  wire.crcs.frame = [](View /*frame*/) { return 0U; };  // This link type drops it.
  // Mutations are not wasted on framing: the commands travel in frames that are right.
  const auto session = test::open_session(wire, test::Transport::fc2);
  for (auto parts = std::span(input.records); parts.size() >= records_per_command;
       parts = parts.subspan(records_per_command)) {
    test::Exchange exchange{.cdb = test::slice(parts[0].bytes, 0, 32),
                            .data_out = parts[1].bytes,
                            .data_in = parts[2].bytes,
                            .status = {parts[3].tag, test::slice(parts[3].bytes, 0, 252)},
                            .lun = bits(parts[0].tag, 1, 0),
                            .read_length = parts[2].bytes.size() << bits(parts[2].tag, 3, 0)};
    decode_directly(exchange);
    session->run(std::move(exchange));
  }
  return witness(wire.packets, input.options);
}

std::vector<test::Packets> scsi_samples(bool few) {
  std::vector<std::string> names{"iscsi-type3-faults", "fcoe-type1-faults", "iscsi-type1-commands-faults"};
  if (!few) names = test::sample_names();
  std::vector<test::Packets> samples(names.size());
  std::ranges::transform(names, samples.begin(), test::load_sample);
  return samples;
}

const std::array scsi_registrations{
    Registration(capture_target("engine", run_engine, frame_seeds, scsi_samples)),
    Registration(capture_target("iscsi", run_iscsi, segment_seeds, scsi_samples)),
    Registration(capture_target("fcp", run_fcp, fc_frame_seeds, scsi_samples)),
    Registration(capture_target("scsi", run_scsi, command_seeds, scsi_samples)),
};

}  // namespace
}  // namespace t10pi::fuzz

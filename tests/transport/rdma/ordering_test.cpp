#include "transport/rdma/fixtures.h"

// A read of 6 blocks is these frames: 0 the command, 2 to 5 its data, 7 the status, and ACKs between them.
// A write of 6 blocks: 0 the command, 2 the READ request, 3 to 6 its responses, and 7 the status.
namespace t10pi::test {
namespace {

Exchange faulty_read() { return disk_read(type1, 100, Payload(type1, 100, 6).flip_bit(5)); }
Exchange faulty_write() { return disk_write(type1, 100, Payload(type1, 100, 6).flip_bit(5)); }

constexpr const char* read_outcome = "6 intervals; guard read 105";
constexpr const char* write_outcome = "6 intervals; guard write 105; accepted_bad_data error";

Packet changed_packet(const Packet& frame, const std::function<void(Buffer&)>& change) {
  Packet copy = frame;
  change(copy.bytes);
  return reframed({copy}, Carrier::roce_v2).front();
}

}  // namespace

TEST_CASE("PSNs wrap within any operation") {
  const std::uint32_t before_wrap = GENERATE(range(1U, 60U, 3U));
  const LinkOptions link{.handshake = GENERATE(true, false),
                         .first_psns = {0x1000000 - before_wrap / 4 - 1, 0x1000000 - before_wrap}};
  CAPTURE(before_wrap, link.handshake);
  Wire wire;
  run_known_traffic(*open_rdma_session(wire, false, link));
  CHECK(outcome_and_warnings(analyse(wire.packets)) == known_outcome);
}

TEST_CASE_METHOD(IserDisk, "go-back-N gives each byte once, and the status after the data") {
  const Packets read = frames_of(faulty_read());
  SECTION("a middle packet is lost") { put_back(read, {0, 1, 2, 4, 5, 7, 3, 4, 5, 7, 6, 8}); }
  SECTION("the first packet is lost") { put_back(read, {0, 1, 3, 4, 5, 7, 2, 3, 4, 5, 7, 6, 8}); }
  SECTION("all is sent again after the end") { put_back(read, {0, 1, 2, 3, 4, 5, 7, 0, 2, 3, 4, 5, 7, 8}); }
  const Recording recording = result();
  CHECK(outcome_and_warnings(recording) == read_outcome);
  CHECK(recording.totals.commands == 4);
}

TEST_CASE_METHOD(IserDisk, "a READ resumes as a new request for the rest") {
  Packets write = frames_of(faulty_write());
  write.push_back(changed_packet(write[2], [](Buffer& bytes) {
    const auto add = [&](std::size_t at, std::size_t size, std::uint64_t more) {
      put_be(bytes, roce_bth_at + at, size, get_be(bytes, roce_bth_at + at, size) + more);
    };
    add(9, 3, 3);
    add(12, 8, 3072);
    put_be(bytes, roce_bth_at + 24, 4, 48);
  }));
  write.push_back(changed_packet(write[6], [](Buffer& bytes) { bytes[roce_bth_at] = 0x10; }));
  put_back(write, {0, 1, 2, 3, 4, 5, 9, 10, 7, 8});
  CHECK(outcome_and_warnings(result()) == write_outcome);
}

TEST_CASE_METHOD(IserDisk, "a mirror may pass one direction ahead of the other") {
  SECTION("data and status before their command") {
    put_back(frames_of(faulty_read()), {1, 2, 3, 4, 5, 7, 0, 6, 8});
    CHECK(outcome_and_warnings(result()) == read_outcome);
  }
  SECTION("responses before their request") {
    put_back(frames_of(faulty_write()), {0, 3, 4, 5, 6, 8, 1, 2, 7});
    CHECK(outcome_and_warnings(result()) == write_outcome);
  }
  SECTION("a status before the responses") {
    put_back(frames_of(faulty_write()), {0, 1, 2, 7, 3, 4, 5, 6, 8});
    CHECK(outcome_and_warnings(result()) == write_outcome);
  }
}

TEST_CASE("a packet that the capture lost costs only its own intervals") {
  IserDisk disk({.immediate = GENERATE(0U, 8192U)});
  const bool writes = GENERATE(false, true);
  const Payload payload = Payload(type1, 100, 8).flip_bit(7);
  disk.session.run(writes ? disk_write(type1, 100, payload).ending(guard_failed)
                          : disk_read(type1, 100, payload));
  disk.session.run(read_of(200, 2));
  const Recording recording =
      analyse(dropped(disk.wire.packets, index_of(disk.wire.packets, payload.data(2).first(8))));
  CHECK(tally(recording) == "7 intervals, 3 unverified");
  CHECK(findings(recording) == (writes ? "guard write 107" : "guard read 107"));
  CHECK(warnings(recording) == "capture_gap");
  CHECK(recording.totals.bytes_without_command == 0);
}

TEST_CASE_METHOD(IserDisk, "data whose address the capture lost is unverified") {
  SECTION("of a WRITE") { put_back(frames_of(faulty_read()), {0, 1, 3, 4, 5, 6, 7, 8}); }
  SECTION("of a READ") { put_back(frames_of(faulty_write()), {0, 1, 3, 4, 5, 6, 7, 8}); }
  session.run(read_of(200, 2));
  CHECK(outcome_and_warnings(result()) == "2 intervals, 6 unverified; warned of capture_gap");
}

TEST_CASE_METHOD(IserDisk, "data whose command the capture lost is counted") {
  put_back(frames_of(faulty_read()), {1, 2, 3, 4, 5, 6, 7, 8});
  const Recording recording = result();
  CHECK(outcome_and_warnings(recording) == "0 intervals; warned of capture_gap; data_without_command");
  CHECK(recording.totals.bytes_without_command == 6 * 520);
}

TEST_CASE_METHOD(IserDisk, "a damaged packet gives way to its good copy") {
  const bool writes = GENERATE(false, true);
  Packets frames = frames_of(writes ? write_of(100, 6) : read_of(100, 6));
  frames.push_back(frames[4]);
  frames.back().bytes[roce_bth_at + GENERATE(0U, 11U, 300U)] ^= 0x01U;
  put_back(frames, {0, 1, 2, 3, 9, 5, 4, 5, 6, 7, 8});
  CHECK(outcome_and_warnings(result()) == "6 intervals; warned of icrc");
}

TEST_CASE_METHOD(IserDisk, "a wrong ICRC on any one packet costs no interval") {
  Packets frames = frames_of(GENERATE(false, true) ? write_of(100, 6) : read_of(100, 6));
  const std::size_t damaged = GENERATE(range(0U, 9U));
  CAPTURE(damaged);
  frames[damaged].bytes.back() ^= 0x01U;
  put_back(frames, {0, 1, 2, 3, 4, 5, 6, 7, 8});
  session.run(read_of(200, 2));
  CHECK(outcome_and_warnings(result()) == "8 intervals; warned of icrc");
}

TEST_CASE_METHOD(IserDisk, "a READ request whose length is damaged hides no later packet") {
  Packets frames = frames_of(write_of(100, 6));
  frames[2].bytes[roce_bth_at + 26] ^= 0x10U;
  put_back(frames, {0, 1, 2, 3, 4, 5, 6, 7, 8});
  session.run(read_of(200, 2));
  const Recording recording = result();
  CHECK(outcome(recording) == "2 intervals, 6 unverified");
  CHECK(recording.warned(WarningKind::icrc));
}

TEST_CASE("a burst that hides a status and the next command does not mix the two") {
  Wire wire;
  SrpSession session(wire, {.link = {.carrier = each_kind_of_carrier()}});
  discover(session, type1);
  Task first = session.start(read_of(100, 6).tagged(1));
  const std::size_t begin = wire.packets.size();
  session.finish(first);
  Task second = session.start(read_of(200, 6).tagged(1));
  const std::size_t count = wire.packets.size() - begin;
  session.finish(second);
  if (GENERATE(false, true)) session.run(Exchange{.cdb = Buffer(6)}.tagged(2));

  const Recording recording = analyse(dropped(wire.packets, begin, count));
  CHECK(outcome(recording) == "0 intervals, 6 unverified");
  CHECK(!recording.commands.at(3).status);
}

TEST_CASE("a read is not called stale while another storage connection is behind") {
  IserDisk disk;
  const bool is_storage = GENERATE(false, true);
  const LinkOptions other_link{.path = 1};
  IserSession other(disk.wire, {.link = other_link, .login = is_storage});
  const Packets unanswered = disk.take([&] {
    for (int count = 0; count < 2; ++count) other.link().write({}, {});
  });
  disk.put_back(unanswered, {2});
  for (const std::uint64_t version : {1U, 2U})
    disk.session.run(disk_write(type1, 100, Payload(type1, 100, 1, version)));
  disk.session.run(disk_read(type1, 100, Payload(type1, 100, 1, 1)));
  CHECK(mentions(verdicts(disk.result()), "stale_read error") == !is_storage);
}

TEST_CASE("one direction alone is reported, and its immediate data is checked") {
  IserDisk disk({.immediate = 8192});
  disk.session.run(faulty_write());
  std::erase_if(disk.wire.packets, [](const Packet& packet) { return packet.bytes[29] != 1; });
  const Recording recording =
      analyse(disk.wire.packets, {.all_units = {.type = pi::ProtectionType::type1, .block_length = 512}});
  CHECK(findings(recording) == "guard write 105");
  CHECK(recording.warned(WarningKind::one_direction));
}

}  // namespace t10pi::test

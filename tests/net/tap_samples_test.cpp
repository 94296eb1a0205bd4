#include "capture/read_file.h"
#include "net/taps.h"
#include "transport/sample_claims.h"

// Properties that hold for every recorded sample however it was tapped, and the captures in samples/taps.
namespace t10pi::test {
namespace {

struct TapRewrite {
  const char* what;
  Packets (*apply)(const Packets&);
  bool needs_fcoe = false;
};

template <Wrapper Kind>
Packets wrapped_in(const Packets& packets) {
  return wrapped(packets, Kind);
}

const std::vector<TapRewrite> tap_rewrites{
    {"IP in MPLS", wrapped_in<Wrapper::mpls_ip>},
    {"Ethernet in MPLS", wrapped_in<Wrapper::mpls_ethernet>},
    {"MPLS with a control word", wrapped_in<Wrapper::mpls_control_word>},
    {"802.1BR", wrapped_in<Wrapper::e_tag>},
    {"Cisco's metadata", wrapped_in<Wrapper::cisco_metadata>},
    {"Arista's long time stamp", wrapped_in<Wrapper::arista_64>},
    {"Arista's short time stamp", wrapped_in<Wrapper::arista_48>},
    {"802.1ah", wrapped_in<Wrapper::backbone>},
    {"ERF", wrapped_in<Wrapper::erf>},
    {"ERF with extensions", wrapped_in<Wrapper::erf_extended>},
    {"a trailer of 12 bytes", [](const Packets& p) { return with_trailer(p, 12); }},
    {"a trailer of 15 bytes", [](const Packets& p) { return with_trailer(p, 15); }},
    {"fragments of ERSPAN", [](const Packets& p) { return fragmented(tunnelled(p, Tunnel::erspan2), 1000); }},
    {"CRC offload", [](const Packets& p) { return with_fc_crc_offload(p); }, true},
    {"CRC offload and a trailer", [](const Packets& p) { return with_trailer(with_fc_crc_offload(p), 9); },
     true},
    {"Cisco MDS", [](const Packets& p) { return as_mds(p); }, true},
};

Recording analyse_file(const std::string& file) {
  struct Feeder : capture::RecordSink {
    void on_frame(Frame& frame) override {
      Frame numbered = frame;
      numbered.number = ++number;
      engine.feed(numbered);
    }
    void on_other_records(std::uint64_t count) override { number += count; }
    void on_position(std::uint64_t /*bytes*/, bool /*silent*/) override {}

    Recording recording;
    engine::Engine engine{{}, recording};
    FrameNumber number = 0;
  } feeder;
  capture::read_file(T10PI_SAMPLES "/taps/" + file, feeder);
  feeder.engine.finish();
  feeder.recording.totals = feeder.engine.totals();
  return feeder.recording;
}

}  // namespace

TEST_CASE("wrappers, trailers, CRC offload and batches change no finding of a sample") {
  const std::string& sample = each_sample();
  const Packets packets = with_link_type(load_sample(sample), link::ethernet);
  const Recording plain = analyse(packets);
  const auto check_same = [&](const char* what, const Recording& changed) {
    CAPTURE(sample, what);
    CHECK(everything(changed) == everything(plain));
    CHECK(claims(changed) == claims(plain));
  };
  for (const TapRewrite& rewrite : tap_rewrites) {
    if (!rewrite.needs_fcoe || sample.starts_with("fcoe"))
      check_same(rewrite.what, analyse(rewrite.apply(packets)));
  }
  const Tapped tapped = by_direction(paced(packets, 1'000'000));
  for (std::uint64_t seed = 0; seed < 3; ++seed)
    check_same("batches", analyse(in_batches(tapped, 250'000'000 >> seed, seed)));
}

TEST_CASE("slicing adds no finding to a sample") {
  const std::string& sample = each_sample();
  const Packets packets = with_link_type(load_sample(sample), link::ethernet);
  const std::set<std::string> whole = claims(analyse(packets));
  Random random(packets.size());
  for (int round = 0; round < 3; ++round) {
    const std::size_t size = random.between(100, 1400);
    const std::size_t stamp_size = random.below(33);
    CAPTURE(sample, size, stamp_size);
    CHECK(std::ranges::includes(whole, claims(analyse(with_trailer(sliced(packets, size), stamp_size)))));
    CHECK(std::ranges::includes(whole, claims(analyse(truncated_by_erspan(packets, size)))));
  }
}

TEST_CASE_METHOD(Disk, "a truncation that an FCS makes up for is known by ERSPAN's bit") {
  read(100, blocks(100, 1));
  const Packet& longest =
      *std::ranges::max_element(wire.packets, {}, [](const Packet& each) { return each.bytes.size(); });
  const Recording recording = analyse(
      truncated_by_erspan(wire.packets, longest.bytes.size() - (transport == Transport::iscsi ? 3 : 11)));
  CHECK(outcome(recording) == "0 intervals, 1 unverified");
  CHECK(recording.warned(WarningKind::snap_length));
}

TEST_CASE("a slice that a trailer makes up for is known by the other frames' trailers") {
  Rig rig(GENERATE(Transport::iscsi, Transport::fcoe, Transport::fcoe_pre_t11));
  rig.discover(type1);
  rig.read(100, rig.blocks(100, 2));
  std::size_t longest = 0;
  for (const Packet& packet : rig.wire.packets) longest = std::max(longest, packet.bytes.size());
  CHECK(outcome(analyse(with_trailer(sliced(rig.wire.packets, longest), 12))) == "2 intervals");
  for (std::size_t lost = 9; lost < 20; ++lost) {
    CAPTURE(name(rig.transport), lost);
    const Recording result = analyse(with_trailer(sliced(rig.wire.packets, longest - lost), 12));
    CHECK(findings(result) == "none");
    CHECK(result.totals.unverified > 0);
  }
}

TEST_CASE("an FCS on the frames of one direction alone is no sign of slicing") {
  const Rig rig;
  run_known_traffic(*rig.session);
  Tapped frames = by_direction(with_acknowledgements(rig.wire.packets, 0));
  const std::uint32_t received = GENERATE(0U, 1U);
  for (TappedPacket& frame : frames) {
    if (std::exchange(frame.interface, 0) == received) frame.packet = with_trailer({frame.packet}, 0)[0];
  }
  CHECK(outcome(analyse(frames)) == known_outcome);
}

TEST_CASE("the captures of taps and tools give what was put in them") {
  struct Expected {
    const char* file;
    std::optional<std::uint64_t> intervals;
    std::uint64_t errors;
    const char* warnings;
  };
  static const std::vector<Expected> table{
      {"dumpcap-multipath.pcapng", 100, 0, "none"},
      {"two-nics-tap-iscsi.pcapng", 41, 1, "none"},
      {"erf-in-pcapng.pcapng", std::nullopt, 8, "none"},
      {"aix-pcap.pcap", 16, 1, "none"},
      {"cisco-mds-header.pcap", 16, 1, "none"},
      {"fcoe-timestamp-trailer.pcap", 16, 1, "none"},
      {"sliced-with-trailer.pcap", std::nullopt, 0, "snap_length"},
      {"tcp-bad-checksum-resent.pcap", 16, 0, "tcp_checksum"},
      {"iscsi-resent-data-unchecked.pcap", 2, 2, "none"},
      {"iscsi-reassign-after-reset.pcap", 24, 1, "none"},
  };
  const Expected& expected = each_of(table);
  CAPTURE(expected.file);
  const Recording result = analyse_file(expected.file);
  CHECK(result.totals.intervals == expected.intervals.value_or(result.totals.intervals));
  CHECK(result.totals.errors == expected.errors);
  CHECK(warnings(result) == expected.warnings);
}

}  // namespace t10pi::test

#include "transport/sample_claims.h"

// Properties that hold for every recorded sample.
namespace t10pi::test {
namespace {

class LossySample {
 public:
  LossySample() : name_(each_sample()), packets_(load_sample(name_)), changes_format_(packets_.size()) {
    const Recording whole = analyse(packets_);
    claims_ = claims(whole);
    intervals_ = whole.totals.intervals;
    for (const events::Command& command : whole.commands) {
      if (!mentions(command.name, "FORMAT") && !mentions(command.name, "MODE SELECT")) continue;
      for (FrameNumber frame = command.start.frame; frame <= command.end.frame; ++frame)
        changes_format_[frame - 1] = true;
    }
  }

  [[nodiscard]] std::size_t size() const { return packets_.size(); }

  // Losing a packet that itself changed a format may well add findings, so those are kept if `spare_changes`.
  void check_without(const std::function<bool(std::size_t)>& lost, bool spare_changes = true) const {
    Recording recording;
    engine::Engine engine({}, recording);
    for (std::size_t i = 0; i < size(); ++i) {
      if (!lost(i) || (spare_changes && changes_format_[i])) engine.feed(as_frame(packets_[i], i + 1));
    }
    engine.finish();
    std::string added;
    for (const std::string& claim : claims(recording)) {
      if (!claims_.contains(claim) && !(statuses_may_move && claim.starts_with("accepted_bad_data")))
        added += claim + "; ";
    }
    CAPTURE(name_);
    CAPTURE(added);
    REQUIRE(added.empty());
    REQUIRE(engine.totals().intervals <= intervals_);
  }

  [[nodiscard]] bool is_fcoe() const { return name_.starts_with("fcoe"); }

  // A burst loss of FC frames can leave a rejected write with the GOOD of the next command on its OX_ID.
  bool statuses_may_move = false;

 private:
  std::string name_;
  Packets packets_;
  std::vector<bool> changes_format_;
  std::set<std::string> claims_;
  std::uint64_t intervals_ = 0;
};

struct Rewrite {
  const char* what;
  Packets (*apply)(const Packets&);
  bool needs_ip = false;
};

const std::vector<Rewrite> lossless_rewrites{
    {"mirrored twice", [](const Packets& p) { return duplicated(p); }},
    {"mirrored twice, a frame later", [](const Packets& p) { return duplicated(p, 1); }},
    {"mirrored twice, six frames later", [](const Packets& p) { return duplicated(p, 6); }},
    {"QinQ", [](const Packets& p) { return with_vlan(with_vlan(p), 7, 0x88A8); }},
    {"padding and FCS", [](const Packets& p) { return with_padding_and_fcs(p); }},
    {"Linux cooked", [](const Packets& p) { return with_link_type(p, link::linux_cooked); }},
    {"Linux cooked v2", [](const Packets& p) { return with_link_type(p, link::linux_cooked_v2); }},
    {"Ethernet in GRE", [](const Packets& p) { return tunnelled(p, Tunnel::gre_ethernet); }},
    {"ERSPAN II", [](const Packets& p) { return tunnelled(p, Tunnel::erspan2); }},
    {"ERSPAN III", [](const Packets& p) { return tunnelled(p, Tunnel::erspan3); }},
    {"VXLAN", [](const Packets& p) { return tunnelled(p, Tunnel::vxlan); }},
    {"IP in GRE", [](const Packets& p) { return tunnelled(p, Tunnel::gre_ip); }, true},
    {"raw IP", [](const Packets& p) { return with_link_type(p, link::raw_ip); }, true},
    {"loopback", [](const Packets& p) { return with_link_type(p, link::bsd_loopback); }, true},
    {"IPv6 with extension headers", [](const Packets& p) { return as_ipv6(p, true); }, true},
    {"offloaded", [](const Packets& p) { return offloaded(p); }, true},
    {"acknowledgements of 0", [](const Packets& p) { return with_acknowledgements(p, 0); }, true},
    {"another port", [](const Packets& p) { return with_port(p, 3260, 61000); }, true},
    {"sequence wrap", [](const Packets& p) { return with_sequence_wrap(p, 20000); }, true},
    {"reordered", [](const Packets& p) { return reordered(p, 1); }, true},
    {"resegmented", [](const Packets& p) { return resegmented(p, random_sizes(1, 700, 2)); }, true},
    {"overlapping, reordered and mirrored",
     [](const Packets& p) {
       return duplicated(reordered(resegmented(p, random_sizes(1, 900, 3), 30), 4), 2);
     },
     true},
};

}  // namespace

TEST_CASE("a lossless rewrite of a sample changes no finding") {
  const std::string& sample = each_sample();
  const Packets packets = with_link_type(load_sample(sample), link::ethernet);
  const Recording plain = analyse(load_sample(sample));
  REQUIRE(plain.totals.commands > 0);
  for (const Rewrite& rewrite : lossless_rewrites) {
    if (rewrite.needs_ip && sample.starts_with("fcoe")) continue;
    CAPTURE(sample, rewrite.what);
    const Recording changed = analyse(rewrite.apply(packets));
    CHECK(everything(changed) == everything(plain));
    CHECK(claims(changed) == claims(plain));
  }
}

TEST_CASE_METHOD(LossySample, "dropping any one packet of a sample adds no finding") {
  for (std::size_t lost = 0; lost < size(); ++lost) {
    CAPTURE(lost);
    check_without([lost](std::size_t i) { return i == lost; });
  }
}

TEST_CASE_METHOD(LossySample, "starting a sample at any packet adds no finding") {
  for (std::size_t first = 1; first < size(); ++first) {
    CAPTURE(first);
    check_without([first](std::size_t i) { return i < first; }, false);
  }
}

TEST_CASE_METHOD(LossySample, "dropping packets of a sample at random adds no finding") {
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    const std::size_t odds = random.between(2, 30);
    check_without([&](std::size_t) { return random.one_in(odds); });
  }
}

TEST_CASE_METHOD(LossySample, "dropping bursts of a sample's packets adds no finding") {
  statuses_may_move = is_fcoe();
  for (std::uint64_t seed = 0; seed < 60; ++seed) {
    CAPTURE(seed);
    Random random(seed);
    std::size_t burst_end = 0;
    check_without([&](std::size_t i) {
      if (random.one_in(60)) burst_end = i + random.between(2, 40);
      return i < burst_end;
    });
  }
}

}  // namespace t10pi::test

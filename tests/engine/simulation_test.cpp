#include <algorithm>

#include "support/fixtures.h"
#include "support/frames/fcp.h"
#include "support/frames/iscsi.h"

namespace t10pi::test {
namespace {

// A correct disk on two paths, and maybe more that the capture lacks. Commands overlap in time and in LBA,
// and each block of each is carried out at a moment of its own between the command's data and its status.
class Simulation {
 public:
  Simulation(std::uint64_t seed, Transport transport) : random_(seed), medium_(format, 0, capacity) {
    for (std::uint32_t path = 0; path < 2; ++path) {
      if (transport == Transport::iscsi) {
        paths_.push_back(std::make_unique<IscsiSession>(
            wire, IscsiOptions{.tcp = {.initiator_host = 10 + path, .segment_sizes = fixed_sizes(400)},
                               .header_digest = random_.one_in(2),
                               .status_in_data = false,
                               .pdu_sizes = fixed_sizes(600),
                               .connections = 2,
                               .isid = 1 + path}));
      } else {
        paths_.push_back(std::make_unique<FcpSession>(
            wire, FcpOptions{.initiator_id = 1 + path, .frame_sizes = fixed_sizes(256)}));
      }
      discover(*paths_.back(), format);
      paths_.back()->run(identification(0x5001405000000001, 0x5000000000000001 + path));
    }
  }

  // A third path, or another host, which the capture shows only by such a sign as real ones give.
  void add_uncaptured_writer(Transport transport) {
    const std::vector<Exchange> signs{target_port_groups(3),
                                      {bare_cdb(0x5F), Buffer(24)},
                                      Exchange{bare_cdb(0x00)}.ending({0x06, 0x2F, 0x00})};
    const Exchange& sign = signs[random_.below(signs.size())];
    // Hosts repeat it, so that a loss is unlikely to take every copy.
    for (std::size_t copy = 0; copy < 8; ++copy) paths_[copy % 2]->run(sign);
    paths_.push_back(open_session(elsewhere_, transport, 7));
  }

  void run(std::size_t commands) {
    const std::size_t depth = random_.between(1, 6);
    while (commands != 0 || !open_.empty()) {
      if (commands != 0 && open_.size() < depth && (open_.empty() || random_.one_in(3))) {
        start();
        --commands;
      } else if (random_.one_in(400)) {
        reset();
      } else if (const std::size_t chosen = random_.below(open_.size()); !step(open_[chosen])) {
        open_.erase(open_.begin() + static_cast<std::ptrdiff_t>(chosen));
      }
    }
  }

  // After run(): the disk loses a write, which shows that the ledger was awake.
  void lose_a_write() {
    for (const std::uint64_t version : {1U, 2U})
      paths_[0]->run(disk_write(format, 3, Payload(format, 3, 1, version)));
    paths_[1]->run(disk_read(format, 3, Payload(format, 3, 1, 1)));
  }

  void damage_a_read() {
    const std::size_t lba = random_.below(capacity);
    paths_[0]->run(
        disk_read(format, lba, Payload(format, lba, 1).flip_bit(0, random_.below(format.block_length))));
  }

  Wire wire;
  std::size_t resets = 0;

 private:
  static constexpr Format format{1, 128, 1};
  static constexpr std::size_t capacity = 48;
  enum class Kind : std::uint8_t { read, write, write_without_pi, write_same, orwrite, unmap };

  struct Open {
    Kind kind;
    std::size_t lba;
    Payload payload;
    Session* path;
    Task task;
    std::size_t done = 0;   // Blocks carried out.
    std::size_t limit = 0;  // Below the block count if the command is to fail or be aborted.
  };

  static Exchange exchange_for(Kind kind, std::size_t lba, const Payload& payload) {
    const BlockFields fields{lba, payload.blocks()};
    switch (kind) {
      case Kind::read: return disk_read(format, lba, payload);
      case Kind::write: return disk_write(format, lba, payload);
      case Kind::write_without_pi: return disk_write(format, lba, payload, 0);
      case Kind::write_same:
        return {block_cdb(16, 0x93, fields), slice(payload.bytes(), 0, format.wire_block())};
      case Kind::orwrite: return {block_cdb(16, 0x8B, fields), payload.bytes()};
      case Kind::unmap: break;
    }
    return unmap(lba, static_cast<std::uint32_t>(payload.blocks()));
  }

  void start() {
    const Kind kind = static_cast<Kind>(random_.one_in(5) ? random_.between(2, 5) : random_.below(2));
    const std::size_t count = random_.between(1, 8);
    const std::size_t lba = random_.below(capacity - count + 1);
    // A block has few versions, so that old contents are often written again.
    Payload payload(format, lba, count);
    for (std::size_t i = 0; i < count; ++i)
      payload.set_data(i, random_bytes(format.block_length, (lba + i) * 8 + random_.below(4)));
    Session* path = paths_[random_.below(paths_.size())].get();
    const std::size_t limit = random_.one_in(12) ? random_.below(count) : count;
    open_.push_back({kind, lba, payload, path, path->start(exchange_for(kind, lba, payload)), 0, limit});
  }

  // The commands of that path stop wherever they are, and get no status.
  void reset() {
    Session* path = paths_[random_.below(paths_.size())].get();
    path->reset_lun(0);
    std::erase_if(open_, [path](const Open& command) { return command.path == path; });
    path->run(Exchange{bare_cdb(0x00)}.ending({0x06, 0x29, 0x03}));
    ++resets;
  }

  // False once the command has ended.
  bool step(Open& command) {
    Task& task = command.task;
    if (task.left_out() != 0) {
      command.path->send_out(task, task.sent_out, std::min(task.left_out(), 4 * random_.between(30, 200)));
      return true;
    }
    if (command.done < command.limit) {
      carry_out(command, command.done++);
      return true;
    }
    const bool failed = command.limit < command.payload.blocks();
    if (failed)
      task.exchange.status =
          check_condition(random_.one_in(2) && command.task.sent_out != 0 && command.kind != Kind::unmap
                              ? SenseFields{0x02, 0x08, 0x00}
                              : write_error);
    failed&& random_.one_in(2) ? command.path->abort(task) : command.path->respond(task);
    return false;
  }

  void carry_out(Open& command, std::size_t index) {
    const std::size_t lba = command.lba + index;
    const std::size_t size = format.wire_block();
    if (command.kind == Kind::read) {
      put(command.task.exchange.data_in, index * size, slice(medium_.bytes(), lba * size, size));
      command.path->send_in(command.task, index * size, size);
    } else if (command.kind == Kind::unmap) {
      medium_.set_data(lba, Buffer(format.block_length)).set_tuple(lba, 0xFFFFFFFFFFFFFFFF);
    } else {
      Buffer data = slice(command.payload.data(command.kind == Kind::write_same ? 0 : index), 0);
      if (command.kind == Kind::orwrite)
        std::ranges::transform(data, medium_.data(lba), data.begin(), std::bit_or{});
      medium_.set_data(lba, data).set_app_tag(lba, 0).set_ref_tag(lba, lba);
    }
  }

  Random random_;
  Wire elsewhere_;
  Payload medium_;
  std::vector<std::unique_ptr<Session>> paths_;
  std::vector<Open> open_;
};

std::string errors(const Recording& recording) {
  std::string found;
  for (const events::Command& command : recording.commands) {
    if (command.result == events::Result::error)
      found += "command " + std::to_string(command.number) + ": " + explanation(command) + "\n";
  }
  return found;
}

}  // namespace

TEST_CASE("a correct disk under concurrent, overlapping I/O gives no finding at all") {
  const Transport transport = GENERATE(Transport::iscsi, Transport::fcoe);
  for (std::uint64_t seed = 0; seed < 30; ++seed) {
    CAPTURE(name(transport), seed);
    Simulation simulation(seed, transport);
    simulation.run(300);
    const Recording result = analyse(simulation.wire.packets);
    REQUIRE(findings(result) == "none");
    REQUIRE(verdicts(result) == "none");
    REQUIRE(warnings(result) == "none");
    REQUIRE(result.totals.commands == 308 + simulation.resets);
    REQUIRE(result.totals.intervals > 800);

    simulation.lose_a_write();
    REQUIRE(verdicts(analyse(simulation.wire.packets)) == "stale_read error");
    simulation.damage_a_read();
    REQUIRE(analyse(simulation.wire.packets).totals.errors == 2);
  }
}

TEST_CASE("a correct disk gives no error when packets are lost") {
  const Transport transport = GENERATE(Transport::iscsi, Transport::fcoe);
  for (std::uint64_t seed = 100; seed < 130; ++seed) {
    Simulation simulation(seed, transport);
    simulation.run(300);
    for (const std::size_t one_in : {15U, 60U, 400U}) {
      CAPTURE(name(transport), seed, one_in);
      const Recording result = analyse(dropped_at_random(simulation.wire.packets, one_in, seed));
      CHECK(findings(result) == "none");
      CHECK_THAT(errors(result), Catch::Matchers::Equals(""));
    }
  }
}

TEST_CASE("a correct disk gives no error when a writer is not captured, with or without losses") {
  const Transport transport = GENERATE(Transport::iscsi, Transport::fcoe);
  std::uint64_t differences = 0;
  for (std::uint64_t seed = 200; seed < 220; ++seed) {
    CAPTURE(name(transport), seed);
    Simulation simulation(seed, transport);
    simulation.add_uncaptured_writer(transport);
    simulation.run(300);
    const Recording whole = analyse(simulation.wire.packets);
    CHECK_THAT(errors(whole), Catch::Matchers::Equals(""));
    CHECK_THAT(errors(analyse(dropped_at_random(simulation.wire.packets, 100, seed))),
               Catch::Matchers::Equals(""));
    differences += whole.totals.warnings;
  }
  CHECK(differences > 100);
}

}  // namespace t10pi::test

#include "engine/engine.h"

#include "engine/nvme_commands.h"
#include "engine/scsi_commands.h"
#include "transport/transports.h"

namespace t10pi::engine {

// Joins the parts, and gives each what it needs of the others.
struct Engine::Parts final : transport::Listener {
  Parts(const Options& options, events::Sink& receiver)
      : sink(receiver),
        reporter(sink, options.details),
        ledger(options.ledger_bytes, sink),
        paths([options](std::uint64_t lun) { return options.for_lun(lun); }, sink, ledger),
        books(ledger, paths.writers(), held, reporter, options.compare_data),
        transports(*this, options.wire) {}

  std::unique_ptr<transport::Task> on_command(const transport::CommandStart& start) override {
    auto task =
        command_set(start.nexus.protocol)
            .open({start, ++last_command, paths.find(start.nexus, start.lun, start.seen), reporter, memory});
    task->begin();
    return task;
  }

  void on_command_end(std::unique_ptr<transport::Task> task, const transport::CommandEnd& end) override {
    std::unique_ptr<CommandTask> ending(static_cast<CommandTask*>(task.release()));
    CommandSet& set = command_set(ending->command().transport);
    set.close(std::move(ending), end);
  }

  void on_attention(const transport::Nexus& nexus, Lun lun, Bytes data) override {
    if (const auto sense = scsi::parse_sense(data)) upkeep.heed(*paths.find(nexus, lun, {}), *sense);
  }

  void on_unseen_commands(std::uint64_t data_bytes) override {
    reporter.totals().bytes_without_command += data_bytes;
    books.on_unseen_commands();
    paths.on_hole();
  }

  void on_logout(std::uint64_t nexus, Moment when) override { paths.on_logout(nexus, when); }
  void on_unread_frames(std::string_view kind, std::uint64_t count) override {
    books.on_unread_frames();
    reporter.totals().unread_frames += count;
    reporter.totals().unread_by_kind[std::string(kind)] += count;
  }
  void on_disorder() override { books.on_disorder(); }
  void on_login_wire(const transport::WirePiece& piece) override { sink.on_wire(0, piece); }
  void on_warning(const Warning& warning) override {
    if (warning.kind == WarningKind::capture_gap) books.on_gap();
    sink.on_warning(warning);
  }

  CommandSet& command_set(transport::Protocol protocol) {
    if (is_nvme(protocol)) return nvme;
    return scsi;
  }

  events::Sink& sink;
  Reporter reporter;
  Budget memory{limits::open_command_bytes};
  ledger::Ledger ledger;
  units::Paths paths;
  units::Catalogue catalogue{sink};
  HeldCommands held;
  Upkeep upkeep{ledger, held};
  Bookkeeper books;
  BlockTask::Services for_blocks{catalogue, books, held};
  ControlTask::Services for_control{paths, ledger, upkeep};
  ScsiCommands scsi{for_blocks, for_control};
  NvmeCommands nvme{for_blocks, for_control};
  events::CommandNumber last_command = 0;
  transport::Transports transports;
};

Engine::Engine(const Options& options, events::Sink& sink) : parts_(std::make_unique<Parts>(options, sink)) {}

Engine::~Engine() = default;

void Engine::feed(const Frame& frame) {
  ++parts_->reporter.totals().packets;
  parts_->transports.feed(frame);
  parts_->books.on_frame();
  // Commands that never end must not keep the memory from those that come after them.
  while (parts_->memory.nearly_exhausted() && parts_->transports.drop_oldest_command()) {
  }
}

void Engine::finish() {
  parts_->transports.finish();
  parts_->held.release_all();
  parts_->books.finish();
  for (const std::weak_ptr<units::LogicalUnit>& each : parts_->paths.units()) {
    if (const auto unit = each.lock()) parts_->catalogue.list_if_idle(*unit);
  }
}

const events::Totals& Engine::totals() const { return parts_->reporter.totals(); }

}  // namespace t10pi::engine

#include "engine/engine.h"

#include <algorithm>

#include "engine/attention.h"
#include "engine/control_task.h"
#include "engine/disk_task.h"
#include "engine/tape_task.h"
#include "transport/transports.h"

namespace t10pi::engine {
namespace {

// Gives each command that a transport announces to the task that understands it.
class Auditor final : public transport::Listener {
 public:
  explicit Auditor(Workspace& work) : work_(work) {}

  std::unique_ptr<transport::Task> on_command(const transport::CommandStart& start) override {
    scsi::Cdb cdb{};
    std::ranges::copy(start.cdb.first(std::min(start.cdb.size(), cdb.size())), cdb.begin());
    auto task = make_task(start, cdb, work_.devices.path(start.nexus, start.lun, start.seen));
    task->begin();
    return task;
  }

  void on_command_end(std::unique_ptr<transport::Task> ended, const transport::CommandEnd& end) override {
    std::unique_ptr<CommandTask> owner(static_cast<CommandTask*>(ended.release()));
    CommandTask& task = *owner;
    task.note_end(end);
    const std::optional<scsi::Sense> sense = task.command().sense;
    const std::shared_ptr<Path> path = sense ? task.path() : nullptr;
    task.command().shapes_format |= sense && bears_on_state(*sense);
    task.end(std::move(owner));
    if (sense) heed_sense(work_, *path, *sense);
  }

  void on_attention(const transport::Nexus& nexus, Lun lun, Bytes data) override {
    if (const auto sense = scsi::parse_sense(data))
      heed_sense(work_, *work_.devices.path(nexus, lun, {}), *sense);
  }

  void on_unseen_commands(std::uint64_t data_bytes) override {
    work_.totals.bytes_without_command += data_bytes;
    work_.ledger.forget_everything();
    work_.reporter.on_loss();
  }

  void on_logout(std::uint64_t /*nexus*/, Moment /*when*/) override {}
  void on_unread_frames(std::string_view /*kind*/, std::uint64_t /*count*/) override {}
  void on_disorder() override {}
  void on_login_wire(const transport::WirePiece& piece) override { work_.sink.on_wire(0, piece); }
  void on_warning(const Warning& warning) override {
    if (warning.kind == WarningKind::capture_gap) work_.reporter.note_gap();
    work_.sink.on_warning(warning);
  }

 private:
  // Disk and tape commands share operation codes. Until INQUIRY tells, each command is taken on its looks.
  scsi::CommandSet command_set(DeviceState& device, const transport::CommandStart& start,
                               const scsi::Cdb& cdb) {
    if (device.info.kind == DeviceKind::unknown && scsi::is_tape_only(cdb)) {
      work_.devices.set_kind(device, DeviceKind::tape, false);
    }
    switch (device.info.kind) {
      case DeviceKind::disk: return scsi::CommandSet::disk;
      case DeviceKind::tape: return scsi::CommandSet::tape;
      case DeviceKind::other: return scsi::CommandSet::any;
      case DeviceKind::unknown: break;
    }
    const bool is_tape =
        device.observed.format.empty() && scsi::looks_like_tape(cdb, start.read_length + start.write_length);
    return is_tape ? scsi::CommandSet::tape : scsi::CommandSet::disk;
  }

  std::unique_ptr<CommandTask> make_task(const transport::CommandStart& start, const scsi::Cdb& cdb,
                                         std::shared_ptr<Path> path) {
    const scsi::CommandSet set = command_set(*path->device, start, cdb);
    if (set == scsi::CommandSet::disk) {
      if (const auto block = scsi::decode_block_command(cdb, start.cdb.size())) {
        if (block->carries_pi() || !scsi::decode_tape_command(cdb))
          work_.devices.set_kind(*path->device, DeviceKind::disk, false);
        return std::make_unique<DiskTask>(work_, start, cdb, std::move(path), *block);
      }
    } else if (set == scsi::CommandSet::tape) {
      if (const auto tape = scsi::decode_tape_command(cdb)) {
        return std::make_unique<TapeTask>(work_, start, cdb, std::move(path), *tape);
      }
    }
    return std::make_unique<ControlTask>(work_, start, cdb, std::move(path), scsi::find_opcode(cdb, set));
  }

  Workspace& work_;
};

}  // namespace

struct Engine::Layers {
  Layers(const Options& options, Sink& sink)
      : work(options, sink), auditor(work), transports(auditor, options.wire) {}

  Workspace work;
  Auditor auditor;
  transport::Transports transports;
};

Engine::Engine(const Options& options, Sink& sink) : layers_(std::make_unique<Layers>(options, sink)) {}

Engine::~Engine() = default;

void Engine::feed(const Frame& frame) {
  ++layers_->work.totals.packets;
  layers_->transports.feed(frame);
  layers_->work.reporter.on_frame(frame.number);
  // Commands that never end must not keep the memory from those that come after them.
  while (layers_->work.memory.nearly_exhausted() && layers_->transports.drop_oldest_command()) {
  }
}

void Engine::finish() {
  layers_->transports.finish();
  layers_->work.held.release_all();
  layers_->work.reporter.finish();
}

const Totals& Engine::totals() const { return layers_->work.totals; }

}  // namespace t10pi::engine

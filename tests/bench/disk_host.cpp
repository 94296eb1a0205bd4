#include "bench/disk_host.h"

namespace t10pi::test {
namespace {

class DiskHost {
 public:
  DiskHost(Wire& wire, Session& session, DiskTraffic traffic)
      : crcs_(wire.crcs), session_(&session), traffic_(traffic) {}

  Planted run(std::uint64_t bytes) {
    discover(*session_, traffic_.format);
    while (planted_.intervals * traffic_.format.wire_block() < bytes) {
      std::vector<Task> tasks(queue_depth);
      for (Task& task : tasks) task = session_->start(next_command());
      interleave(tasks);
    }
    return planted_;
  }

 private:
  Exchange next_command() {
    const bool writes = ++commands_ % 2 == 1;
    const bool reads_back = commands_ % 4 == 0 && written_.size() > queue_depth;
    const std::uint64_t lba = reads_back ? written_[random_.below(written_.size() - queue_depth)]
                                         : random_.below(std::size_t{1} << 28U) * 8;
    if (writes) written_.push_back(lba);
    const std::uint64_t first_tag = traffic_.fault == Fault::every_ref_tag ? lba + 63 : lba;
    Payload payload(traffic_.format, first_tag, traffic_.blocks, 0, crcs_);
    // A block's data follows from its LBA, so that commands that overlap agree.
    for (std::size_t i = 0; i < traffic_.blocks; ++i)
      payload.set_data(i, random_bytes(traffic_.format.block_length, lba + i));
    plant(payload, lba, writes);
    return writes ? disk_write(traffic_.format, lba, payload) : disk_read(traffic_.format, lba, payload);
  }

  void plant(Payload& payload, std::uint64_t lba, bool writes) {
    planted_.intervals += traffic_.blocks;
    if (traffic_.fault == Fault::rare_guard) {
      if (commands_ % fault_period != 0) return;
      const std::size_t block = random_.below(traffic_.blocks);
      payload.flip_bit(block);
      planted_.bad_lbas.push_back(lba + block);
      ++planted_.errors;
    } else {
      planted_.errors += traffic_.blocks;
    }
    if (traffic_.fault == Fault::every_guard) {
      for (std::size_t i = 0; i < traffic_.blocks; ++i)
        payload.set_guard(i, payload.guard(i) ^ random_.between(1, 0xFFFF));
    }
    if (writes) ++planted_.errors;  // The device accepts it.
  }

  void interleave(std::vector<Task>& tasks) const {
    while (!tasks.empty()) {
      for (Task& task : tasks) {
        if (task.left_out() + task.left_in() <= turn_bytes + turn_bytes / 2) {
          session_->finish(task);
        } else if (task.left_out() != 0) {
          session_->send_out(task, task.sent_out, turn_bytes);
        } else {
          session_->send_in(task, task.sent_in, turn_bytes);
        }
      }
      std::erase_if(tasks, [](const Task& task) { return task.ended; });
    }
  }

  Crcs crcs_;
  Session* session_;
  DiskTraffic traffic_;
  Random random_{1};
  std::uint64_t commands_ = 0;
  std::vector<std::uint64_t> written_;
  Planted planted_;
};

}  // namespace

Planted run_disk_traffic(Wire& wire, Session& session, DiskTraffic traffic, std::uint64_t bytes) {
  return DiskHost(wire, session, traffic).run(bytes);
}

}  // namespace t10pi::test

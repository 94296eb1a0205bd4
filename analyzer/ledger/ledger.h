#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "base/extent_map.h"
#include "base/warning.h"
#include "ledger/write.h"

namespace t10pi::ledger {

// A log of acknowledged writes, indexed by extent. When in doubt it forgets: that can hide a
// lost write, but never invent one.
class Ledger {
 public:
  // A run of blocks with the same history.
  struct History {
    Range lbas;
    const Write* current = nullptr;
    RecycledVector<const Write*> rejected_since;
    RecycledVector<const Write*> earlier;  // Acknowledged; the newest first.
  };

  class Access;

  // Blocks that may be the same whichever device reaches them. Devices that only may be one logical unit
  // share a space: a write through one displaces what is known through the other.
  class Space {
   public:
    explicit Space(std::uint64_t id) : id_(id) {}
    // Whether more than one connection has used it.
    [[nodiscard]] bool is_shared() const { return latest_[0].frame != 0 && latest_[1].frame != 0; }

   private:
    friend Ledger;
    struct Activity {
      std::uint64_t connection = 0;
      FrameNumber frame = 0;
    };
    void note_activity(Activity activity);

    std::uint64_t id_;
    std::vector<Access*> in_flight_;
    std::array<Activity, 2> latest_;  // Of two different connections.
    std::uint64_t changes_ = 0;
  };

  // One command's use of a range, from its start to its status. It must not move in between.
  class Access {
   public:
    // Blocks that another command may have changed meanwhile.
    [[nodiscard]] Range raced() const { return raced_; }
    [[nodiscard]] Range lbas() const { return lbas_; }
    [[nodiscard]] std::uint64_t connection() const { return connection_; }
    [[nodiscard]] bool writes() const { return writes_; }

   private:
    friend Ledger;
    std::shared_ptr<Space> space_;
    Range lbas_;
    Range raced_;
    bool writes_ = false;
    bool listed_ = false;
    bool blinds_ = false;
    std::uint64_t connection_ = 0;
    std::uint64_t doubts_ = 0;
    std::uint64_t changes_ = 0;
  };

  enum class Use : std::uint8_t { read, write, write_anywhere };
  static constexpr Range all_blocks{0, ~std::uint64_t{0}};

  Ledger(std::size_t most_bytes, WarningSink& warnings) : most_bytes_(most_bytes), warnings_(warnings) {}

  [[nodiscard]] bool is_on() const { return most_bytes_ != 0; }

  void begin(Access& access, std::shared_ptr<Space> space, Range lbas, Use use, std::uint64_t connection,
             FrameNumber frame);
  void end(Access& access, FrameNumber frame);
  // For a command that is judged some time after its end: call before anything that ended later is judged.
  void recheck(Access& access) const;

  void record(const Access& access, Write write, Moment now);
  void forget(Space& space, Range lbas);
  void forget_everything();

  [[nodiscard]] RecycledVector<History> histories(const Space& space, events::DeviceId device,
                                                  Range lbas) const;
  [[nodiscard]] const Write* current_write(const Space& space, events::DeviceId device, pi::Lba lba) const;
  // The latest write of this LBA in each space, as far as a few dozen spaces.
  [[nodiscard]] std::vector<const Write*> writes_anywhere(pi::Lba lba) const;
  [[nodiscard]] const std::deque<Write>& writes() const { return writes_; }

 private:
  // One step in the history of some blocks. Steps never change, so extents that are cut apart share them.
  struct Version {
    const Write* write = nullptr;
    ExtentMap::Value older = 0;
  };

  // Versions are numbered from 1 as they come. Null for 0, and for one that was evicted.
  [[nodiscard]] const Version* version(ExtentMap::Value number) const;
  [[nodiscard]] const Write* newest_write(const ExtentMap& extents, pi::Lba lba) const;
  void add_version(ExtentMap& extents, Range lbas, const Write& write);
  void assign(ExtentMap& extents, Range lbas, std::optional<ExtentMap::Value> number);
  void evict(Moment now);

  std::size_t most_bytes_;
  WarningSink& warnings_;
  std::deque<Write> writes_;  // These two have the oldest first.
  std::deque<Version> versions_;
  ExtentMap::Value first_version_ = 1;
  std::map<std::uint64_t, ExtentMap> spaces_;  // By id; each holds the numbers of its newest versions.
  std::size_t bytes_ = 0;
  std::uint64_t doubts_ = 0;      // Changes whenever unknown blocks may have been written.
  std::size_t blind_writes_ = 0;  // In flight, and not tracked by range.
  bool warned_ = false;
};

}  // namespace t10pi::ledger

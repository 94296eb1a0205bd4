#pragma once

#include <array>
#include <cstdint>
#include <map>
#include <memory>
#include <utility>

#include "transport/rdma/shared.h"

namespace t10pi::transport::rdma {

class Transfer;

enum class Role : std::uint8_t { initiator, target };

constexpr std::size_t index_of(Role role) { return static_cast<std::size_t>(role); }

// Some of the initiator's memory.
struct Buffer {
  std::uint32_t key = 0;
  std::uint64_t address = 0;
  std::uint64_t length = 0;

  // Addresses may lie at the very top, so this adds nothing to them.
  [[nodiscard]] bool contains(const Buffer& other) const {
    return key == other.key && other.address >= address && other.length <= length &&
           other.address - address <= length - other.length;
  }
};

// What an RDMA READ or WRITE moves.
struct Access {
  enum class Kind : std::uint8_t {
    orphan,    // It fits no command.
    unplaced,  // It is an open command's, but whose or where is not known.
    data,
    list,  // Of the command's buffers.
  };

  Kind kind = Kind::orphan;
  std::shared_ptr<Transfer> transfer;
  Direction direction = Direction::read;
  std::uint64_t offset = 0;  // In the command's data, or in the list.
};

// The buffers that the open commands of one connection have advertised. Keys and addresses both repeat, so
// only the two together tell whose an access is.
class Buffers {
 public:
  struct Region {
    Transfer* owner = nullptr;
    Direction direction = Direction::read;
    bool is_list = false;
    std::uint64_t offset = 0;
    std::uint64_t length = 0;
  };
  using Regions = std::multimap<std::pair<std::uint32_t, std::uint64_t>, Region>;  // By key and address.
  using Entry = Regions::iterator;

  explicit Buffers(std::shared_ptr<Shared> shared)
      : shared_(std::move(shared)), connection_(shared_->context.new_id()) {}

  Entry add(const Buffer& buffer, const Region& region);
  void lengthen(Entry entry, std::uint64_t by);
  void remove(Entry entry);
  // Of a command's first buffer.
  void note_key(std::uint32_t key);
  void note_loss(Role from) { ++losses_[index_of(from)]; }
  std::uint64_t new_serial() { return ++serial_; }

  // `direction` is that of the data: a WRITE moves data-in.
  Access match(Direction direction, const Buffer& target);
  [[nodiscard]] bool holds(Direction direction, const Buffer& target) const;

  [[nodiscard]] bool empty() const { return regions_.empty(); }
  [[nodiscard]] std::uint64_t losses(Role from) const { return losses_[index_of(from)]; }
  [[nodiscard]] std::uint64_t connection() const { return connection_; }
  [[nodiscard]] Shared& shared() const { return *shared_; }

  Moment now;  // Of the segment being read.

 private:
  struct Fit {
    const Region* region = nullptr;
    Range range;
  };

  void find_fits(Direction direction, const Buffer& target, std::vector<Fit>& fits) const;
  void narrow_down();
  [[nodiscard]] bool may_reuse_keys_soon() const { return reuses_keys_ || keys_ < recent_keys_.size(); }

  std::shared_ptr<Shared> shared_;
  std::uint64_t connection_;
  Regions regions_;
  std::uint64_t longest_ = 0;  // No region has been longer since there was none.
  std::vector<Fit> fits_;
  std::array<std::uint64_t, 2> losses_{};
  std::uint64_t serial_ = 0;
  std::array<std::uint32_t, 16> recent_keys_{};
  std::size_t keys_ = 0;
  bool reuses_keys_ = false;
};

}  // namespace t10pi::transport::rdma

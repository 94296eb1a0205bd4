#pragma once

#include <memory>
#include <vector>

#include "transport/rdma/upper_protocol.h"

namespace t10pi::transport::rdma {

// The SEND message that one end is in the middle of. It gathers the head, which is copied only if it spans
// frames, and then passes the rest to wherever the protocol says that the message belongs.
class Inbox final : public Message {
 public:
  explicit Inbox(Buffers& buffers) : buffers_(buffers), memory_(buffers.shared().waiting_bytes) {}

  void open(Moment when);
  void close();

  // `head` grows by the segment, which must last until it is kept or the head is released.
  void gather(const Segment& segment, bool is_last);
  void keep_gathered();
  // After the protocol has seen the head. Returns the faults of segments that went to no command.
  std::vector<Warning> release_head();
  // What follows the head. False if the segment holds no data of a command.
  bool pass(const Segment& segment);
  void pass_gap(std::uint64_t length);

  [[nodiscard]] bool is_open() const { return state_ != State::closed; }
  [[nodiscard]] bool is_gathering() const { return state_ == State::gathering; }
  [[nodiscard]] bool head_can_grow() const;
  [[nodiscard]] bool was_snapped() const { return snapped_; }
  // As far as its inline data shows.
  [[nodiscard]] std::uint64_t bytes_due() const;

  [[nodiscard]] Place place(std::size_t at, std::size_t size) const override;
  void belongs_to(std::shared_ptr<Transfer> transfer, InlineData data) override;
  void belongs_to_login() override;

 private:
  enum class State : std::uint8_t { closed, gathering, passing };

  template <typename Visit>
  void for_each_gathered(Visit visit) const;
  void pass_gathered();
  [[nodiscard]] Range data_within(std::uint64_t length) const;

  Buffers& buffers_;
  State state_ = State::closed;
  std::vector<std::uint8_t> copied_head_;
  std::vector<StoredSegment> earlier_;
  const Segment* latest_ = nullptr;
  Budget::Share memory_;
  bool head_ended_ = false;
  bool snapped_ = false;
  std::vector<Warning> faults_;

  std::shared_ptr<Transfer> transfer_;
  InlineData data_;
  bool is_login_ = false;
  std::uint64_t passed_ = 0;
};

}  // namespace t10pi::transport::rdma

#pragma once

#include <cstddef>
#include <utility>

namespace t10pi {

// An allowance of memory that several buffers share.
class Budget {
 public:
  explicit Budget(std::size_t limit) : limit_(limit) {}

  [[nodiscard]] bool exhausted() const { return used_ > limit_; }
  [[nodiscard]] bool nearly_exhausted() const { return used_ > limit_ - limit_ / 8; }

  // One buffer's part of the allowance, given back when it goes.
  class Share {
   public:
    explicit Share(Budget& budget) : budget_(&budget) {}
    ~Share() { shrink(size_); }
    Share(Share&& other) noexcept : budget_(other.budget_), size_(std::exchange(other.size_, 0)) {}
    Share& operator=(Share&&) = delete;

    void grow(std::size_t bytes) {
      size_ += bytes;
      budget_->used_ += bytes;
    }
    void shrink(std::size_t bytes) {
      size_ -= bytes;
      budget_->used_ -= bytes;
    }
    [[nodiscard]] std::size_t size() const { return size_; }
    [[nodiscard]] bool exhausted() const { return budget_->exhausted(); }

   private:
    Budget* budget_;
    std::size_t size_ = 0;
  };

 private:
  std::size_t limit_;
  std::size_t used_ = 0;
};

}  // namespace t10pi

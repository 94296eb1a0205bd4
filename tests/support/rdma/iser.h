#pragma once

#include "support/rdma/link.h"
#include "support/session.h"

namespace t10pi::test {

struct IserOptions {
  LinkOptions link;
  bool login = true;
  std::size_t immediate = 0;           // The most data that a command carries.
  std::size_t first_burst = 0;         // If it is more, Data-Out PDUs of 2048 bytes bring the rest of it.
  bool address_of_first_byte = false;  // As RFC 7145 has it, and Linux has not.
  bool short_header = false;           // RFC 5046's, without addresses.
  std::uint64_t address = 0xFFFF8C2591760000;  // Of every buffer. Each has its own key, unless:
  bool one_key = false;
};

class IserSession final : public Session {
 public:
  explicit IserSession(Wire& wire, IserOptions options = {});

  void respond(Task& task) override;
  void abort(Task& task) override { manage(1, task); }
  void reset_lun(std::uint64_t lun) override { manage(5, {.exchange = {.lun = lun}}); }

  RdmaLink& link() { return *link_; }
  // Where the target finds the first byte of the data, or would if it had not been sent.
  [[nodiscard]] RemoteBuffer buffer_of(const Task& task, bool is_out) const;

 private:
  void send_command(Task& task) override;
  void solicit(Task& task, std::size_t offset, std::size_t size) override;
  void deliver(Task& task, std::size_t offset, std::size_t size) override;

  [[nodiscard]] std::size_t unsolicited(const Task& task) const;
  [[nodiscard]] Buffer advertisement(const Task& task) const;
  Buffer header(std::uint8_t opcode, unsigned flags, std::uint32_t tag);
  void send_pdu(Buffer header, View data = {}, View ahs = {}, Buffer prefix = {});
  void manage(std::uint8_t function, const Task& task);

  IserOptions options_;
  std::unique_ptr<RdmaLink> link_;
  std::uint32_t commands_ = 1;
  std::uint32_t statuses_ = 1;
};

}  // namespace t10pi::test

#pragma once

#include "support/frames/tcp.h"
#include "support/session.h"

namespace t10pi::test {

struct FcpOptions {
  Transport carrier = Transport::fcoe;
  std::uint32_t initiator_id = 0x010100;  // A port's WWPN is 20:00:00:00:00 and then its ID.
  std::uint32_t target_id = 0x020200;
  bool login = true;
  bool relative_offsets = true;  // False leaves only SEQ_CNT to order the data.
  std::size_t first_burst = 0;   // Data-out that needs no XFER_RDY.
  std::size_t max_burst = 65536;
  Sizes frame_sizes = fixed_sizes(2048);  // A size that needs fill bytes ends its sequence.
  std::uint8_t optional_headers = 0;      // DF_CTL.
  std::optional<std::uint16_t> fabric;    // Adds a VFT header.
  TcpOptions tcp;                         // For FCIP.
};

struct FcFrame {
  From from = From::initiator;
  std::uint8_t r_ctl = 0;
  std::uint8_t type = 0x08;
  std::uint32_t f_ctl = 0;  // The responder bit and the count of fill bytes are added.
  std::uint32_t ox_id = 0;
  std::uint32_t rx_id = 0xFFFF;
  std::uint32_t count = 0;  // SEQ_CNT; 0 starts a new sequence.
  std::uint64_t parameter = 0;
};

class FcpSession final : public Session {
 public:
  explicit FcpSession(Wire& wire, FcpOptions options = {});

  void respond(Task& task) override;
  void abort(Task& task) override;
  void reset_lun(std::uint64_t lun) override { manage(0x10, lun); }

  void manage(std::uint8_t flags, std::uint64_t lun);
  // SRR and its acceptance; the caller then sends the data again.
  void request_retransmission(const Task& task, std::size_t offset);
  void send_frame(const FcFrame& frame, View payload);
  void abort_next_frame() { next_frame_aborted_ = true; }  // It ends with EOFa.
  TcpConnection& tcp() { return tunnel_.value(); }

 private:
  void send_command(Task& task) override;
  void solicit(Task& task, std::size_t offset, std::size_t size) override;
  void deliver(Task& task, std::size_t offset, std::size_t size) override;

  void log_in();
  void link_service(std::uint8_t r_ctl, std::uint8_t type, View request, View reply);
  void send_data(const Task& task, From from, std::size_t offset, std::size_t size);
  void carry(const FcFrame& frame, const Buffer& bytes);
  [[nodiscard]] std::uint32_t port(From from) const;

  Wire* wire_;
  FcpOptions options_;
  std::optional<TcpConnection> tunnel_;
  std::uint8_t sequence_id_ = 0;
  std::uint32_t exchanges_ = 0;
  bool next_frame_aborted_ = false;
};

}  // namespace t10pi::test

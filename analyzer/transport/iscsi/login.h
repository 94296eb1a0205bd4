#pragma once

#include <cstdint>
#include <string>

#include "transport/iscsi/parser.h"

namespace t10pi::transport::iscsi {

// What a connection's login PDUs say.
class Login {
 public:
  void on_header(const Header& header);
  void on_text(const Header& header, Bytes text);
  void on_hole(const Header& header) { partial(header).clear(); }

  [[nodiscard]] const std::string& initiator_name() const { return initiator_name_; }
  [[nodiscard]] const std::string& target_name() const { return target_name_; }
  [[nodiscard]] bool is_named() const { return !initiator_name_.empty() && !target_name_.empty(); }
  // Whether the connection asked to be added to an existing session.
  [[nodiscard]] bool joins_session() const { return joins_session_; }
  // The same for every connection of one session.
  [[nodiscard]] std::string session_key() const;
  [[nodiscard]] std::optional<std::uint32_t> first_burst() const { return first_burst_; }
  // Those that were both offered and answered; the traffic settles the rest.
  [[nodiscard]] Digests digests() const { return {header_digest_.outcome, data_digest_.outcome}; }

 private:
  struct Negotiation {
    std::optional<bool> offered_by_initiator;
    std::optional<bool> outcome;

    void hear(bool from_initiator, std::string_view value);
  };

  std::string& partial(const Header& header) { return partial_[header.from_initiator() ? 0 : 1]; }
  void on_pair(bool from_initiator, std::string_view pair);

  std::array<std::string, 2> partial_;  // A pair may continue in the next PDU.
  std::string initiator_name_;
  std::string target_name_;
  std::uint64_t isid_and_tsih_ = 0;
  bool joins_session_ = false;
  std::optional<std::uint32_t> first_burst_;
  Negotiation header_digest_;
  Negotiation data_digest_;
};

}  // namespace t10pi::transport::iscsi

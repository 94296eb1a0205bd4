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
  void on_hole(const Header& header);
  // If this response ends the login in failure: why, as a sentence or two.
  [[nodiscard]] std::optional<std::string> refusal(const Header& header) const;

  [[nodiscard]] const std::string& initiator_name() const { return initiator_name_; }
  [[nodiscard]] const std::string& target_name() const { return target_name_; }
  [[nodiscard]] bool is_named() const { return !initiator_name_.empty() && !target_name_.empty(); }
  // Whether the connection asked to be added to an existing session.
  [[nodiscard]] bool joins_session() const { return joins_session_; }
  // The same for every connection of one session.
  [[nodiscard]] std::string session_key() const;
  // The same for every session between one initiator port and one target port.
  [[nodiscard]] std::string ports_key() const;
  [[nodiscard]] const std::string& portal_group() const { return portal_group_; }
  // Only the login that begins a session tells it.
  [[nodiscard]] std::optional<std::uint32_t> recovery_level() const;
  // Whether the last stage has ended with markers agreed, for either direction.
  [[nodiscard]] bool turned_markers_on() const;
  [[nodiscard]] std::optional<std::uint32_t> first_burst() const { return first_burst_; }
  // Those that were both offered and answered; the traffic settles the rest.
  [[nodiscard]] Digests digests() const { return {header_digest_.outcome, data_digest_.outcome}; }

 private:
  struct Negotiation {
    std::optional<bool> offered_by_initiator;
    std::optional<bool> outcome;
    bool was_proposed = false;  // The offer had it among its choices.

    void hear(bool from_initiator, std::string_view value, std::string_view on);
  };

  std::string& partial(const Header& header) { return partial_[header.from_initiator() ? 0 : 1]; }
  void on_pair(bool from_initiator, std::string_view pair);

  std::array<std::string, 2> partial_;  // A pair may continue in the next PDU.
  std::string initiator_name_;
  std::string target_name_;
  std::uint64_t isid_and_tsih_ = 0;
  std::string portal_group_;
  bool joins_session_ = false;
  bool has_holes_ = false;
  bool is_complete_ = false;
  std::optional<std::uint32_t> recovery_level_;
  std::optional<std::uint32_t> first_burst_;
  Negotiation header_digest_;
  Negotiation data_digest_;
  std::array<Negotiation, 2> markers_;
};

}  // namespace t10pi::transport::iscsi

#pragma once

#include "scan/excerpt.h"
#include "scan/survey.h"
#include "transport/rdma/renumbering.h"

namespace t10pi::scan {

// Collects the traffic of some commands and of their logins. Needs Options::wire.
class Cutter final : public events::Sink {
 public:
  explicit Cutter(const CommandSet& commands) : open_(commands) {}

  void on_wire(events::CommandNumber command, const transport::WirePiece& piece) override;
  void on_command_end(const events::Command& command) override { open_.erase(command.number); }

  [[nodiscard]] bool needs_more() const { return !open_.empty() && !too_large(); }
  [[nodiscard]] bool too_large() const;
  Excerpt take_excerpt();

 private:
  // An RDMA packet or FPDU among a piece's bytes.
  struct Numbered {
    Range bytes;
    transport::rdma::Numbering numbering;
  };
  struct Piece {
    std::uint64_t login = 0;        // The nexus, if the piece is part of a login.
    std::optional<net::Flow> flow;  // Empty for a whole frame.
    Moment seen;
    LinkType link = LinkType::ethernet;
    std::vector<std::uint8_t> bytes;
    std::uint64_t lost = 0;
    std::vector<Numbered> numbered;
  };

  void close_gaps();

  CommandSet open_;
  std::vector<Piece> pieces_;
  std::size_t command_bytes_ = 0;
  std::size_t login_bytes_ = 0;
  std::map<net::Flow, std::uint64_t> login_on_;
  std::set<std::uint64_t> logins_needed_;
};

}  // namespace t10pi::scan

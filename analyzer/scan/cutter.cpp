#include "scan/cutter.h"

#include <algorithm>
#include <limits>

#include "base/limits.h"
#include "scan/tcp_replay.h"

namespace t10pi::scan {
namespace {

constexpr std::size_t most_command_bytes = 2 * limits::transfer_bytes;
// A login comes before anything says that it is needed, so all are kept, up to this.
constexpr std::size_t most_login_bytes = 128 * limits::mebibyte;

net::Flow either_way(const net::Flow& flow) { return std::min(flow, flow.reversed()); }

}  // namespace

void Cutter::on_wire(events::CommandNumber command, const transport::WirePiece& piece) {
  const bool is_login = command == 0;
  if (is_login ? login_bytes_ > most_login_bytes : !open_.contains(command)) return;
  (is_login ? login_bytes_ : command_bytes_) += sizeof(Piece) + piece.bytes.size();

  std::optional<net::Flow> flow;
  if (piece.flow != nullptr) flow = *piece.flow;
  if (!is_login) logins_needed_.insert(piece.nexus);
  if (flow && is_login) login_on_[either_way(*flow)] = piece.nexus;
  // A session's further connections log in before it is known which session they join.
  if (flow && !is_login && login_on_.contains(either_way(*flow)))
    logins_needed_.insert(login_on_[either_way(*flow)]);

  // What came in one frame stays in one.
  const std::uint64_t login = is_login ? piece.nexus : 0;
  const bool is_same_frame = !pieces_.empty() && pieces_.back().seen.frame == piece.seen.frame;
  if (!flow && is_same_frame && !pieces_.back().flow && pieces_.back().login == login) return;
  const bool continues = flow && is_same_frame && pieces_.back().flow == flow &&
                         pieces_.back().login == login && pieces_.back().lost == 0;
  if (!continues) pieces_.push_back({.login = login, .flow = flow, .seen = piece.seen, .link = piece.link});
  if (piece.numbering != nullptr) {
    const std::size_t at = pieces_.back().bytes.size();
    pieces_.back().numbered.push_back({{at, at + piece.bytes.size()}, *piece.numbering});
  }
  pieces_.back().bytes.insert(pieces_.back().bytes.end(), piece.bytes.begin(), piece.bytes.end());
  pieces_.back().lost = piece.lost;
}

bool Cutter::too_large() const { return command_bytes_ > most_command_bytes; }

// RDMA packets come in the order of their numbers, so one that was sent again may be older than the last.
void Cutter::close_gaps() {
  transport::rdma::Renumbering renumbering;
  for (const Piece& piece : pieces_) {
    for (const Numbered& each : piece.numbered) renumbering.keep(each.numbering);
  }
  Nanoseconds latest = std::numeric_limits<Nanoseconds>::min();
  for (Piece& piece : pieces_) {
    for (const auto& [bytes, numbering] : piece.numbered)
      renumbering.renumber(numbering, std::span(piece.bytes).subspan(bytes.begin, bytes.size()));
    if (!piece.numbered.empty()) piece.seen.time = std::max(piece.seen.time, latest);
    latest = piece.seen.time;
  }
}

Excerpt Cutter::take_excerpt() {
  std::erase_if(pieces_, [this](const Piece& piece) {
    return piece.login != 0 && !logins_needed_.contains(piece.login);
  });
  close_gaps();
  struct Connection {
    std::optional<TcpReplay> tcp;
    std::uint64_t login = 0;
  };
  std::map<net::Flow, Connection> connections;
  std::uint32_t serial = 0;
  Excerpt excerpt;
  for (Piece& stored : pieces_) {
    Piece piece = std::move(stored);
    if (!piece.flow) {
      excerpt.add(piece.seen.time, piece.link, std::move(piece.bytes),
                  static_cast<std::uint32_t>(piece.lost));
      continue;
    }
    Connection& connection = connections[either_way(*piece.flow)];
    const bool ports_reused = piece.login != 0 && piece.login != connection.login;
    if (!connection.tcp || ports_reused) {
      connection.tcp.emplace(excerpt, *piece.flow, piece.seen.time, serial++);
      connection.login = piece.login;
    }
    connection.tcp->send(*piece.flow, piece.seen.time, piece.bytes, piece.lost);
  }
  return excerpt;
}

}  // namespace t10pi::scan

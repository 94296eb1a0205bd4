#include "scan/cutter.h"

#include <algorithm>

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
  pieces_.back().bytes.insert(pieces_.back().bytes.end(), piece.bytes.begin(), piece.bytes.end());
  pieces_.back().lost = piece.lost;
}

bool Cutter::too_large() const { return command_bytes_ > most_command_bytes; }

Excerpt Cutter::take_excerpt() {
  struct Connection {
    std::optional<TcpReplay> tcp;
    std::uint64_t login = 0;
  };
  std::map<net::Flow, Connection> connections;
  std::uint32_t serial = 0;
  Excerpt excerpt;
  for (Piece& stored : pieces_) {
    Piece piece = std::move(stored);
    if (piece.login != 0 && !logins_needed_.contains(piece.login)) continue;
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

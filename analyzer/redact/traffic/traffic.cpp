#include "redact/traffic/traffic.h"

#include <algorithm>
#include <utility>

#include "base/limits.h"

namespace t10pi::redact {
namespace {

constexpr std::uint16_t orphan_tags = 0xFF00;  // Those of commands lie below.
constexpr std::uint64_t largest_lost_piece = 8 * limits::mebibyte;

// The next piece from `at`, as long as it may be.
Piece piece_at(const Payload& payload, std::uint64_t at, std::uint64_t largest) {
  const auto run = std::ranges::upper_bound(payload.runs, at, {},
                                            [](const Payload::Run& each) { return each.range().end; });
  if (run == payload.runs.end() || at < run->offset) {
    const std::uint64_t end = run == payload.runs.end() ? payload.total : run->offset;
    return {.range = {at, std::min(end, at + (payload.snapped ? largest : largest_lost_piece))},
            .fate = payload.snapped ? Fate::snapped : Fate::lost};
  }
  Piece piece{.range = {at, std::min(run->range().end, at + largest)}};
  for (const Range damaged : payload.damaged) {
    if (damaged.contains(at)) piece.fate = Fate::damaged;
    for (const std::uint64_t border : {damaged.begin, damaged.end}) {
      if (border > at) piece.range.end = std::min(piece.range.end, border);
    }
  }
  piece.bytes = Bytes(run->bytes).subspan(at - run->offset, piece.range.size());
  return piece;
}

}  // namespace

struct Traffic::Session {
  std::shared_ptr<Login> login;
  std::set<std::uint16_t> tags_in_use;
  std::uint16_t last_tag = 0;

  std::uint16_t take_tag() {
    do {
      last_tag = static_cast<std::uint16_t>(last_tag % (orphan_tags - 1) + 1);
    } while (!tags_in_use.insert(last_tag).second && tags_in_use.size() < orphan_tags - 1U);
    return last_tag;
  }
};

struct Traffic::Connection {
  std::shared_ptr<Session> session;
  std::unique_ptr<Speaker> speaker;
  std::vector<std::uint16_t> abandoned_tags;
  unsigned fresh_losses = 0;
};

std::shared_ptr<Traffic::Session> Traffic::log_in(const transport::Nexus& nexus) {
  if (const auto* known = sessions_.find(nexus.id)) return *known;
  auto session = std::make_shared<Session>();
  session->login = std::make_shared<Login>(Login{
      .protocol = nexus.protocol,
      .number = ++logins_,
      .initiator = names_.number(Pseudonyms::initiator, bytes_of(nexus.initiator)),
      .target = names_.number(Pseudonyms::target, bytes_of(nexus.target)),
      .target_port = names_.number(Pseudonyms::port, bytes_of(nexus.target + '\0' + nexus.port)),
      .has_portal_group = !nexus.port.empty(),
      .named = nexus.named,
      .is_discovery = nexus.target == "nqn.2014-08.org.nvmexpress.discovery",
      .digests = digests_,
  });
  sessions_.trim(limits::connections);
  return sessions_.emplace(nexus.id, session);
}

std::shared_ptr<Traffic::Connection> Traffic::connect(const transport::Nexus& nexus, std::uint64_t id,
                                                      const Request& first) {
  if (const auto known = connections_.find({nexus.id, id}); known != connections_.end()) return known->second;
  auto connection = std::make_shared<Connection>(Connection{log_in(nexus)});
  const std::shared_ptr<Login>& login = connection->session->login;
  ++login->connections;
  ++stage_.connections;
  using enum transport::Protocol;
  if (nexus.protocol == iscsi || nexus.protocol == iser) {
    connection->speaker = open_iscsi(stage_, login);
  } else if (nexus.protocol == srp) {
    connection->speaker = open_srp(stage_, *login);
  } else if (is_nvme(nexus.protocol)) {
    connection->speaker = open_nvme(stage_, *login, first);
  } else {
    connection->speaker = open_fibre_channel(stage_, *login);
  }
  if (connections_.size() > limits::connections) connections_.erase(connections_.begin());
  return connections_[{nexus.id, id}] = connection;
}

Traffic::OpenCommand Traffic::start(const transport::Nexus& nexus, std::uint64_t connection,
                                    Request request) {
  OpenCommand command{connect(nexus, connection, request), std::move(request)};
  Connection& own = *command.connection;
  latest_ = command.connection;
  show_unseen();
  command.request.serial = ++serial_;
  if (own.abandoned_tags.empty()) {
    command.request.tag = own.session->take_tag();
  } else {
    command.request.tag = own.abandoned_tags.back();
    own.abandoned_tags.pop_back();
  }
  own.speaker->command(command.request);
  unseen_is_shown_ = false;
  return command;
}

void Traffic::send(const OpenCommand& command, Direction direction, const Payload& payload) {
  Speaker& speaker = *command.connection->speaker;
  for (std::uint64_t at = 0; at < payload.total;) {
    Piece piece = piece_at(payload, at, speaker.largest_piece());
    at = piece.range.end;
    piece.direction = direction;
    piece.total = payload.total;
    piece.is_last = payload.complete && at == payload.total;
    speaker.data(command.request, piece);
    if (piece.fate == Fate::lost) ++command.connection->fresh_losses;
  }
}

void Traffic::end(const OpenCommand& command, const std::optional<Answer>& answer, bool aborted) {
  Connection& own = *command.connection;
  unseen_is_shown_ = false;
  if (answer) {
    own.speaker->status(command.request, *answer);
  } else if (aborted) {
    own.speaker->abort(command.request);
  } else {
    own.abandoned_tags.push_back(command.request.tag);
  }
  if (answer || aborted) own.session->tags_in_use.erase(command.request.tag);
  constexpr unsigned most_outlasted = 8;
  const unsigned losses = std::min(std::exchange(own.fresh_losses, 0U), most_outlasted);
  for (unsigned loss = 0; loss < losses && stage_.connections > 1; ++loss) own.speaker->outlast_loss();
}

void Traffic::attention(const transport::Nexus& nexus, Lun lun, Bytes sense) {
  const auto known = connections_.lower_bound({nexus.id, 0});
  const bool is_connected = known != connections_.end() && known->first.first == nexus.id;
  (is_connected ? known->second : connect(nexus, nexus.id, {}))->speaker->attention(lun, sense);
}

void Traffic::unseen_commands(std::uint64_t data_bytes) {
  if (data_bytes == 0 && unseen_is_shown_) return;
  unseen_bytes_ = std::min(unseen_bytes_.value_or(0) + data_bytes, limits::transfer_bytes);
  show_unseen();
}

void Traffic::show_unseen() {
  const std::shared_ptr<Connection> connection = latest_.lock();
  if (!unseen_bytes_ || !connection) return;
  const std::uint64_t bytes = *std::exchange(unseen_bytes_, std::nullopt);
  Speaker& speaker = *connection->speaker;
  ++serial_;
  const Request orphan{.read_length = bytes,
                       .tag = static_cast<std::uint16_t>(orphan_tags + serial_ % 0xF0),
                       .serial = serial_};
  if (bytes == 0) speaker.status(orphan, {});
  const Buffer zeros(std::min(bytes, speaker.largest_piece()));
  for (std::uint64_t at = 0; at < bytes; at += zeros.size()) {
    const Range range{at, std::min(bytes, at + zeros.size())};
    speaker.data(orphan, {.range = range,
                          .bytes = Bytes(zeros).first(range.size()),
                          .total = bytes,
                          .is_last = range.end == bytes});
  }
  unseen_is_shown_ = true;
}

void Traffic::log_out(std::uint64_t nexus) {
  auto each = connections_.lower_bound({nexus, 0});
  for (; each != connections_.end() && each->first.first == nexus; each = connections_.erase(each)) {
    each->second->speaker->hang_up();
    if (latest_.lock() == each->second) latest_.reset();
  }
  sessions_.erase(nexus);
}

}  // namespace t10pi::redact

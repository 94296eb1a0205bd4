#pragma once

#include <map>
#include <set>

#include "base/lru_map.h"
#include "redact/pseudonyms.h"
#include "redact/traffic/speaker.h"

namespace t10pi::redact {

// The data of one direction of a command, as it is to be sent.
struct Payload {
  struct Run {
    std::uint64_t offset = 0;
    Buffer bytes;

    [[nodiscard]] Range range() const { return {offset, offset + bytes.size()}; }
  };

  std::vector<Run> runs;  // In order. Whatever lies between them, up to `total`, is not captured.
  std::uint64_t total = 0;
  bool complete = true;  // The sender has no more.
  bool snapped = false;  // What is not captured was cut off, and not lost.
  std::vector<Range> damaged;
};

// Makes up the logins, connections and tags for commands, and has each spoken in its own protocol.
class Traffic {
 public:
  struct Connection;
  struct OpenCommand {
    std::shared_ptr<Connection> connection;
    Request request;
  };

  Traffic(scan::FrameSink& frames, Pseudonyms& names, bool digests)
      : stage_{frames}, names_(names), digests_(digests) {}

  // Time never runs backwards in the new capture.
  void set_time(Nanoseconds time) { stage_.now = std::max(stage_.now, time); }

  OpenCommand start(const transport::Nexus& nexus, std::uint64_t connection, Request request);
  static void send(const OpenCommand& command, Direction direction, const Payload& payload);
  // With neither an answer nor `aborted`, the connection's next command takes its tag, and so ends it.
  void end(const OpenCommand& command, const std::optional<Answer>& answer, bool aborted);

  void attention(const transport::Nexus& nexus, Lun lun, Bytes sense);
  // Shows that commands are missing, by data or a status that belongs to none.
  void unseen_commands(std::uint64_t data_bytes);
  void log_out(std::uint64_t nexus);

 private:
  struct Session;

  std::shared_ptr<Connection> connect(const transport::Nexus& nexus, std::uint64_t id, const Request& first);
  std::shared_ptr<Session> log_in(const transport::Nexus& nexus);
  void show_unseen();

  Stage stage_;
  Pseudonyms& names_;
  bool digests_;
  std::uint32_t logins_ = 0;
  std::uint32_t serial_ = 0;
  LruMap<std::uint64_t, std::shared_ptr<Session>> sessions_;
  std::map<PairKey, std::shared_ptr<Connection>> connections_;  // By nexus and connection.
  std::weak_ptr<Connection> latest_;
  std::optional<std::uint64_t> unseen_bytes_;  // Waiting for a connection to be shown on.
  bool unseen_is_shown_ = false;               // Since the last command began or ended.
};

}  // namespace t10pi::redact

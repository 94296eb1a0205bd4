#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>

#include "base/lun.h"
#include "base/range_set.h"
#include "base/warning.h"
#include "transport/protocol.h"
#include "transport/unread_frames.h"
#include "transport/wire_piece.h"

// What every transport tells the layer above: commands, data at offsets, gaps and statuses.
namespace t10pi::transport {

// One initiator's login to one target.
struct Nexus {
  std::uint64_t id = 0;
  Protocol protocol = Protocol::iscsi;
  std::string initiator;
  std::string target;
  bool named = false;  // The two are names from the login, and so outlast it; otherwise addresses.
  std::string port;    // Which of the target's ports, where its name does not say: an iSCSI portal group.
};

// NVMe's operation codes mean other things on the admin queue.
enum class Dialect : std::uint8_t { scsi, nvme_admin, nvme_io };

struct CommandStart {
  const Nexus& nexus;
  std::uint64_t connection = 0;  // Events of one connection come in their true order.
  Lun lun;
  Bytes cdb;  // For NVMe, the 64-byte command.
  Place cdb_place;
  Moment seen;
  std::uint64_t read_length = 0;
  std::uint64_t write_length = 0;
  Dialect dialect = Dialect::scsi;
  std::uint32_t tag = 0;                  // The task tag or exchange ID; for NVMe, the command ID.
  std::optional<std::uint32_t> sequence;  // iSCSI's CmdSN.
};

// How sure it is that all data and the status belong to the command. Tags are reused, so when frames are
// lost, a later command's data can pass for an earlier one's.
enum class Identity : std::uint8_t {
  certain,
  unsure,        // Frames were lost in between, but what remains adds up.
  doubtful,      // It cannot be shown to add up, or a header was damaged.
  contradicted,  // Some of it is another command's, or is out of place.
};

struct Status {
  std::uint16_t code = 0;            // For NVMe, the code type is the high byte.
  Bytes sense;                       // For NVMe, the 16-byte completion.
  std::uint64_t read_shortfall = 0;  // The residuals of an underflow.
  std::uint64_t write_shortfall = 0;
  bool overflowed = false;  // The device says that the command needs a longer transfer than was announced.
};

struct CommandEnd {
  std::optional<Status> status;
  std::optional<Moment> seen;  // Of the status or the abort.
  bool aborted = false;
  bool dropped = false;  // To keep to the limit on outstanding commands.
  Identity identity = Identity::certain;
  bool others_behind = false;  // Events of other connections that came before this one are still to come.
};

// The layer above's record of one outstanding command. The transport owns it until the command ends.
class Task {
 public:
  virtual ~Task() = default;
  // Offsets may come in any order, and more than once.
  virtual void on_data(Direction direction, std::uint64_t offset, const Chunk& chunk) = 0;
  // These bytes crossed the wire, but the capture lacks them.
  virtual void on_gap(Direction direction, Range range, bool snapped) = 0;
  // The digest or CRC over these bytes, which were just passed, is wrong. The task reports `fault`.
  virtual void on_damage(Direction direction, Range range, Warning fault) = 0;
  virtual void on_wire(const WirePiece& piece) = 0;
};

class Listener : public WarningSink {
 public:
  virtual std::unique_ptr<Task> on_command(const CommandStart& start) = 0;
  virtual void on_command_end(std::unique_ptr<Task> task, const CommandEnd& end) = 0;
  // Sense data that came with no command.
  virtual void on_attention(const Nexus& nexus, Lun lun, Bytes sense) = 0;
  // Whole commands may be missing from the capture here; `data_bytes` of theirs were seen.
  virtual void on_unseen_commands(std::uint64_t data_bytes) = 0;
  // The login is over: a logout, or the end of its last connection.
  virtual void on_logout(std::uint64_t nexus, Moment when) = 0;
  // Frames that may hide storage traffic were not read. `kind` is a name for scripts, such as "ipsec".
  virtual void on_unread_frames(std::string_view kind, std::uint64_t count) = 0;
  // Events may have come, and may go on coming, in another order than they happened.
  virtual void on_disorder() = 0;
  virtual void on_login_wire(const WirePiece& piece) = 0;
};

// What the transports of one capture share.
struct Context {
  Listener& listener;
  bool wants_wire = false;
  std::uint64_t last_id = 0;
  // Whether a TCP connection, other than the one being read, is behind with its events.
  std::function<bool()> others_are_behind = [] { return false; };
  bool capture_has_ended = false;  // Connections that end now were not closed, so nobody has logged out.
  UnreadFrames unread{listener};

  std::uint64_t new_id() { return ++last_id; }
};

}  // namespace t10pi::transport

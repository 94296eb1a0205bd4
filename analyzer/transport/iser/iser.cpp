#include "transport/iser/iser.h"

#include <algorithm>

#include "transport/iscsi/conversation.h"
#include "transport/iscsi/scsi_pdus.h"
#include "transport/iser/write_addressing.h"

namespace t10pi::transport::iser {
namespace {

using iscsi::Opcode;
using rdma::Role;

// RFC 7145 added the buffers' addresses to RFC 5046's header.
constexpr std::size_t long_prefix = 28;
constexpr std::size_t short_prefix = 12;

// A view of a SEND: iSER's header, and then an iSCSI PDU.
struct Envelope {
  Bytes bytes;
  std::size_t prefix = long_prefix;

  [[nodiscard]] bool holds_pdu() const { return !bytes.empty() && bits(bytes[0], 7, 4) == 1; }
  [[nodiscard]] bool is_hello() const { return bits(bytes[0], 7, 5) == 1; }
  [[nodiscard]] bool has_header() const { return holds_pdu() && bytes.size() >= prefix + iscsi::header_size; }
  [[nodiscard]] iscsi::Header header() const { return {bytes.subspan(prefix, iscsi::header_size)}; }
  [[nodiscard]] Bytes ahs() const {
    return bytes.subspan(prefix + iscsi::header_size, header().ahs_length());
  }
  [[nodiscard]] std::size_t data_at() const { return prefix + iscsi::header_size + header().ahs_length(); }

  [[nodiscard]] std::optional<rdma::Buffer> buffer(Direction direction, std::uint64_t length) const {
    const bool writes = direction == Direction::write;
    if (!bit(bytes[0], writes ? 3 : 2)) return std::nullopt;
    if (prefix == short_prefix) return rdma::Buffer{be32(bytes, writes ? 4 : 8), 0, length};
    return rdma::Buffer{be32(bytes, writes ? 4 : 16), be64(bytes, writes ? 8 : 20), length};
  }
};

std::optional<Envelope> recognise_envelope(Bytes start, bool is_whole) {
  for (const std::size_t prefix : {long_prefix, short_prefix}) {
    const Envelope envelope{start, prefix};
    if (!envelope.has_header() || !all_zero(start.subspan(1, 3)) || !envelope.header().is_convincing())
      continue;
    const std::size_t size = envelope.data_at() + envelope.header().data_length();
    if (start.size() <= size + 3 && (!is_whole || start.size() >= size)) return envelope;
  }
  return std::nullopt;
}

class IserTransfer final : public rdma::Transfer {
 public:
  IserTransfer(std::shared_ptr<rdma::Buffers> buffers, Task& task, std::uint64_t read_length,
               std::uint64_t write_length, std::shared_ptr<WriteAddressing> addressing)
      : Transfer(std::move(buffers), task, read_length),
        write_length_(write_length),
        addressing_(std::move(addressing)) {}

  void note_unsolicited(std::uint64_t end, const iscsi::Header& header) {
    sent_ = {std::max(sent_.length, end), sent_.is_complete || header.flag(7)};
    if (header.opcode() == Opcode::data_out && header.flag(7) && end < write_length_)
      addressing_->first_burst = end;
  }

  std::optional<std::uint64_t> locate(Direction direction, Range range) override {
    if (direction == Direction::read) return range.begin;
    const bool is_first = !std::exchange(was_read_, true) && !saw_loss(Role::target);
    return addressing_->locate(range, write_length_, sent_, is_first);
  }

 private:
  std::uint64_t write_length_;
  std::shared_ptr<WriteAddressing> addressing_;
  Unsolicited sent_;
  bool was_read_ = false;
};

struct TransferAttachment final : iscsi::Attachment {
  explicit TransferAttachment(std::shared_ptr<IserTransfer> made) : transfer(std::move(made)) {}
  void on_end(iscsi::OpenCommand& /*command*/, CommandEnd& how) override { transfer->end(how); }

  std::shared_ptr<IserTransfer> transfer;
};

class IserConnection final : public rdma::UpperProtocol {
 public:
  IserConnection(iscsi::Sessions& sessions, const rdma::Opening& opening)
      : conversation_(sessions, opening.to_target, Protocol::iser), buffers_(opening.buffers) {}

  [[nodiscard]] std::size_t head_size(Role /*from*/, Bytes start) const override {
    const Envelope envelope = envelope_of(start, false);
    if (!envelope.has_header()) return 0;
    return envelope.data_at() + (has_scsi_data(envelope.header()) ? 0 : envelope.header().data_length());
  }

  bool on_message(rdma::Message& message) override {
    const Envelope envelope = envelope_of(message.head, message.is_whole);
    if (envelope.is_hello()) return true;
    if (!envelope.has_header()) return false;
    const iscsi::Header header = envelope.header();
    if (!header.is_possible() || header.from_initiator() != (message.from == Role::initiator) ||
        message.head.size() < envelope.data_at()) {
      return false;
    }
    prefix_ = envelope.prefix;
    const net::Side side = index_of(message.from);
    conversation_.on_pdu(
        side, {header, envelope.ahs(), message.seen, message.place(envelope.prefix, iscsi::header_size)});
    if (has_scsi_data(header)) {
      route_data(message, envelope);
    } else {
      read_control_pdu(message, envelope);
    }
    conversation_.on_pdu_end(side, message.seen);
    if (header.is_login()) addressing_->first_burst = conversation_.login().first_burst();
    return true;
  }

  const rdma::Transfer* answered_by(Bytes start) override {
    const Envelope envelope = envelope_of(start, false);
    if (!envelope.has_header() || envelope.header().opcode() != Opcode::response) return nullptr;
    return transfer_of(envelope.header()).get();
  }

  void on_loss(Role from) override {
    if (prefix_) conversation_.on_loss(index_of(from));
  }

  void on_end(Moment when) override { conversation_.end(when); }

 private:
  static bool has_scsi_data(const iscsi::Header& header) {
    return header.opcode() == Opcode::command || header.opcode() == Opcode::data_out;
  }

  [[nodiscard]] Envelope envelope_of(Bytes start, bool is_whole) const {
    return prefix_ ? Envelope{start, *prefix_}
                   : recognise_envelope(start, is_whole).value_or(Envelope{start});
  }

  // Null unless the command is outstanding, and came over RDMA.
  std::shared_ptr<IserTransfer> transfer_of(const iscsi::Header& header) {
    const iscsi::OpenCommand* command = conversation_.command(header.task_tag());
    if (command == nullptr || !command->attachment) return nullptr;
    return static_cast<const TransferAttachment&>(*command->attachment).transfer;
  }

  void advertise(iscsi::OpenCommand& command, const Envelope& envelope) {
    const iscsi::Header header = envelope.header();
    const std::uint64_t write_length = command.writes ? header.expected_length() : 0;
    std::uint64_t read_length = command.reads ? header.expected_length() : 0;
    if (command.reads && command.writes)
      read_length = iscsi::read_extras({header, envelope.ahs()}).read_length;
    auto transfer =
        std::make_shared<IserTransfer>(buffers_, *command.task, read_length, write_length, addressing_);
    transfer->beware_of_padding(command.cdb);
    if (const auto in = envelope.buffer(Direction::read, read_length))
      transfer->advertise(Direction::read, *in);
    if (const auto out = envelope.buffer(Direction::write, write_length))
      transfer->advertise(Direction::write, *out);
    command.attachment = std::make_unique<TransferAttachment>(std::move(transfer));
  }

  void route_data(rdma::Message& message, const Envelope& envelope) {
    const iscsi::Header header = envelope.header();
    iscsi::OpenCommand* command = conversation_.command(header.task_tag());
    if (command != nullptr && !command->attachment && !header.is_data()) advertise(*command, envelope);
    std::shared_ptr<IserTransfer> transfer = transfer_of(header);
    if (!transfer) return;
    const std::uint64_t offset = header.is_data() ? header.buffer_offset() : 0;
    transfer->note_unsolicited(offset + header.data_length(), header);
    message.belongs_to(std::move(transfer), {envelope.data_at(), header.data_length(), offset});
  }

  void read_control_pdu(rdma::Message& message, const Envelope& envelope) {
    const iscsi::Header header = envelope.header();
    const net::Side side = index_of(message.from);
    const Bytes rest = message.head.subspan(envelope.data_at());
    const auto seen = static_cast<std::uint32_t>(std::min<std::size_t>(rest.size(), header.data_length()));
    if (seen != 0) conversation_.on_pdu_data(side, 0, {rest.first(seen), message.seen});
    if (seen < header.data_length()) conversation_.on_pdu_gap(side, seen, header.data_length() - seen, false);
    if (header.is_login()) message.belongs_to_login();
    if (header.opcode() != Opcode::response) return;
    if (auto transfer = transfer_of(header)) message.belongs_to(std::move(transfer), {});
  }

  iscsi::Conversation conversation_;
  std::shared_ptr<rdma::Buffers> buffers_;
  std::shared_ptr<WriteAddressing> addressing_ = std::make_shared<WriteAddressing>();
  std::optional<std::size_t> prefix_;  // Known from the first PDU on.
};

}  // namespace

std::optional<Role> Iser::sender_of(Bytes start, bool is_whole) const {
  const std::optional<Envelope> envelope = recognise_envelope(start, is_whole);
  if (!envelope) return std::nullopt;
  return envelope->header().from_initiator() ? Role::initiator : Role::target;
}

std::unique_ptr<rdma::UpperProtocol> Iser::open(const rdma::Opening& opening) {
  return std::make_unique<IserConnection>(sessions_, opening);
}

}  // namespace t10pi::transport::iser

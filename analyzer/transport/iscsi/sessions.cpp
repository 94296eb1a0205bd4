#include "transport/iscsi/sessions.h"

namespace t10pi::transport::iscsi {
namespace {

constexpr std::uint32_t connection_recovery =
    2;  // The ErrorRecoveryLevel at which commands may be reassigned.

}  // namespace

void OpenCommand::end(CommandEnd how) {
  if (attachment) attachment->on_end(*this, how);
  if (resendable) resendable->release(*task, *listener, how.status && how.status->code == 0);
  how.identity = std::max(how.identity, identity);
  listener->on_command_end(std::move(task), how);
}

std::shared_ptr<Session> Sessions::join(const Login& login, Nexus unnamed, Moment when) {
  std::shared_ptr<Session> session;
  if (auto* existing = login.joins_session() ? by_login_.find(login.session_key()) : nullptr)
    session = *existing;
  if (!session) {
    session = std::make_shared<Session>(std::move(unnamed));
    session->nexus.port = login.portal_group();
  }
  if (login.is_named() && !session->nexus.named) {
    session->nexus.initiator = login.initiator_name();
    session->nexus.target = login.target_name();
    session->nexus.named = true;
    session->recovery_level = login.recovery_level();
    by_login_.emplace(login.session_key(), session);
    by_login_.trim(limits::connections);
    // A new session between the same two ports replaces the old.
    if (auto* earlier = by_ports_.find(login.ports_key());
        earlier != nullptr && (*earlier)->connections == 0) {
      close(**earlier, (*earlier)->dropped.value_or(when));
    }
    by_ports_.emplace(login.ports_key(), session);
    by_ports_.trim(limits::connections);
  }
  ++session->connections;
  session->is_over = false;
  return session;
}

void Sessions::leave(Session& session, Moment when) {
  if (--session.connections != 0) return;
  session.dropped = when;
  if (session.recovery_level.value_or(0) < connection_recovery) close(session, when);
}

void Sessions::close(Session& session, Moment when) {
  tasks.end_all(session.nexus.id, std::nullopt, {});
  if (!std::exchange(session.is_over, true) && !context.capture_has_ended) {
    context.listener.on_logout(session.nexus.id, when);
  }
}

}  // namespace t10pi::transport::iscsi

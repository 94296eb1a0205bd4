#include "transport/unread_frames.h"

#include "transport/events.h"

namespace t10pi::transport {
namespace {

constexpr std::size_t most_unread_messages = 32;

}  // namespace

void UnreadFrames::add(std::string_view kind, Moment seen, std::string_view message, std::uint64_t count) {
  listener_.on_unread_frames(kind, count);
  if (shown_.size() == most_unread_messages || shown_.contains(message)) return;
  listener_.on_warning({WarningKind::unreadable_frame, seen, *shown_.emplace(message).first});
}

}  // namespace t10pi::transport

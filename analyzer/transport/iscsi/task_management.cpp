#include "transport/iscsi/task_management.h"

#include <algorithm>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t most_task_management_requests = 64;

}  // namespace

void TaskManagement::on_request(const Header& header, const TaskTable<OpenCommand>& tasks) {
  // An earlier request with this tag went unanswered.
  std::erase_if(requests_, [&](const Request& each) { return each.tag == header.task_tag(); });
  if (requests_.size() == most_task_management_requests) requests_.erase(requests_.begin());
  requests_.push_back(
      {header.task_tag(), bits(header.bytes[1], 6, 0), be32(header.bytes, 20), {header.lun()}, tasks.mark()});
}

void TaskManagement::on_response(const Header& header, Moment seen, std::uint64_t nexus,
                                 TaskTable<OpenCommand>& tasks) {
  const auto found = std::ranges::find(requests_, header.task_tag(), &Request::tag);
  if (found == requests_.end()) return;
  const Request request = *found;
  requests_.erase(found);
  if (header.bytes[2] != 0) return;

  const CommandEnd aborted{.seen = seen, .aborted = true};
  switch (request.function) {
    case 1: tasks.end(nexus, request.referenced_tag, aborted); break;
    case 2:  // Abort task set, clear task set, logical unit reset.
    case 4:
    case 5: tasks.end_all(nexus, request.lun, aborted, request.mark); break;
    case 6:  // Target resets.
    case 7: tasks.end_all(nexus, std::nullopt, aborted, request.mark); break;
    default: break;
  }
}

}  // namespace t10pi::transport::iscsi

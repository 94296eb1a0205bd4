#pragma once

#include <cstdint>
#include <vector>

#include "transport/iscsi/header.h"
#include "transport/iscsi/sessions.h"

namespace t10pi::transport::iscsi {

// A connection's unanswered task management requests. Commands may still move data until the target answers.
class TaskManagement {
 public:
  void on_request(const Header& header, const TaskTable<OpenCommand>& tasks);
  void on_response(const Header& header, Moment seen, std::uint64_t nexus, TaskTable<OpenCommand>& tasks);

 private:
  struct Request {
    std::uint32_t tag = 0;
    std::uint8_t function = 0;
    std::uint32_t referenced_tag = 0;
    Lun lun;
    std::uint64_t mark = 0;
  };

  std::vector<Request> requests_;
};

}  // namespace t10pi::transport::iscsi

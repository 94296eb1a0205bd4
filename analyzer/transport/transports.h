#pragma once

#include <memory>

#include "transport/events.h"

namespace t10pi::transport {

// Sends each frame to the transport that it belongs to.
class Transports {
 public:
  Transports(Listener& listener, bool wants_wire);
  ~Transports();
  Transports(const Transports&) = delete;
  Transports& operator=(const Transports&) = delete;

  void feed(const Frame& frame);
  // Of each transport; false if no command is outstanding.
  bool drop_oldest_command();
  // Ends every connection and command.
  void finish();

 private:
  struct Parts;
  std::unique_ptr<Parts> parts_;
};

}  // namespace t10pi::transport

#pragma once

#include <memory>
#include <set>
#include <string>

#include "base/lru_map.h"
#include "transport/events.h"

namespace t10pi::transport::nvmeof {

struct Addresses {
  std::string host;
  std::string target;  // With its port.
};

// The data of a Connect command.
struct ConnectData {
  static constexpr std::size_t size = 1024;

  std::uint16_t controller = 0;
  std::string subsystem;
  std::string host;

  static ConnectData read(Bytes data);
};

// The queues that one host has to one subsystem through one port.
struct Controller {
  Nexus nexus;
  std::size_t queues = 0;
  // Of an unnamed controller: the numbers that its queues have shown, and whether two were the same.
  std::set<std::uint16_t> queue_numbers;
  bool is_mixed = false;
};

// Finds the controller that a queue belongs to.
class Controllers {
 public:
  Controllers(Context& context, Protocol protocol) : context_(context), protocol_(protocol) {}

  std::shared_ptr<Controller> connect(const Addresses& addresses, const ConnectData& data, bool is_admin);
  // The completion of the admin queue's Connect gives the number that the other queues will ask for.
  void number(const std::shared_ptr<Controller>& controller, std::uint16_t id);
  // Without a Connect, the queues between two addresses pass for one controller's until that is disproved.
  std::shared_ptr<Controller> presume(const Addresses& addresses);

 private:
  std::shared_ptr<Controller> make(std::string host, std::string target, bool named, std::string port);

  Context& context_;
  Protocol protocol_;
  LruMap<std::string, std::shared_ptr<Controller>> by_number_;
  LruMap<std::string, std::shared_ptr<Controller>> by_addresses_;
};

}  // namespace t10pi::transport::nvmeof

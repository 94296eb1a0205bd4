#include "transport/nvmeof/controllers.h"

#include <algorithm>

#include "base/limits.h"

namespace t10pi::transport::nvmeof {
namespace {

std::string qualified_name(Bytes field) { return {field.begin(), std::ranges::find(field, 0)}; }

std::string controller_key(const std::string& host, const std::string& subsystem, const std::string& port,
                           std::uint16_t id) {
  return host + '\0' + subsystem + '\0' + port + '\0' + std::to_string(id);
}

}  // namespace

ConnectData ConnectData::read(Bytes data) {
  return {le16(data, 16), qualified_name(data.subspan(256, 256)), qualified_name(data.subspan(512, 256))};
}

std::shared_ptr<Controller> Controllers::connect(const Addresses& addresses, const ConnectData& data,
                                                 bool is_admin) {
  const auto* known =
      is_admin
          ? nullptr
          : by_number_.find(controller_key(data.host, data.subsystem, addresses.target, data.controller));
  if (known != nullptr && (*known)->queues != 0) return *known;
  auto controller = make(data.host, data.subsystem, true, addresses.target);
  if (!is_admin) number(controller, data.controller);
  return controller;
}

void Controllers::number(const std::shared_ptr<Controller>& controller, std::uint16_t id) {
  const Nexus& nexus = controller->nexus;
  by_number_.emplace(controller_key(nexus.initiator, nexus.target, nexus.port, id), controller);
  by_number_.trim(limits::connections);
}

std::shared_ptr<Controller> Controllers::presume(const Addresses& addresses) {
  const std::string key = addresses.host + '\0' + addresses.target;
  const auto* known = by_addresses_.find(key);
  const bool is_mixed = known != nullptr && (*known)->is_mixed;
  if (known != nullptr && !is_mixed && (*known)->queues != 0) return *known;
  auto controller = make(addresses.host, addresses.target, false, addresses.target);
  if (!is_mixed) by_addresses_.emplace(key, controller);
  by_addresses_.trim(limits::connections);
  return controller;
}

std::shared_ptr<Controller> Controllers::make(std::string host, std::string target, bool named,
                                              std::string port) {
  return std::make_shared<Controller>(Controller{.nexus = {.id = context_.new_id(),
                                                           .protocol = protocol_,
                                                           .initiator = std::move(host),
                                                           .target = std::move(target),
                                                           .named = named,
                                                           .port = std::move(port)}});
}

}  // namespace t10pi::transport::nvmeof

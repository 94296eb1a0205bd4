#include "support/rig.h"

namespace t10pi::test {

void discover(Session& session, Format format, std::uint64_t lun) {
  for (const Exchange& exchange : {inquiry(), extended_inquiry(), read_capacity_16(format)}) {
    session.run(exchange.on_lun(lun));
  }
}

void run_known_traffic(Session& session) {
  discover(session, type1);
  const Payload good(type1, 10, 2);
  session.run(disk_write(type1, 10, good));
  session.run(disk_write(type1, 1000, Payload(type1, 1000, 40, 2).flip_bit(33)).ending(guard_failed));
  session.run(disk_read(type1, 2000, Payload(type1, 2000, 40, 3).set_ref_tag(17, 0xBADC0DE)));
  session.run(disk_read(type1, 10, good));
}

void Rig::discover(Format shown) {
  format = shown;
  test::discover(*session, shown);
}

void Rig::load_tape(Lbp method) const {
  run(inquiry(tape_device));
  run(mode_select({.pages = data_protection_page(method), .ten_byte = true}));
}

}  // namespace t10pi::test

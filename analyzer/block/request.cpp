#include "block/request.h"

namespace t10pi::block {

bool Request::changes_medium() const {
  return operation != Operation::read && operation != Operation::verify && operation != Operation::xdread &&
         !disables_write;
}

bool Request::reads_medium() const {
  return operation != Operation::write && operation != Operation::append &&
         operation != Operation::write_same && operation != Operation::write_scattered;
}

Range Request::lbas() const {
  const bool to_the_last_block =
      is_scattered() || operation == Operation::append || (operation == Operation::write_same && blocks == 0);
  return Extent{lba, to_the_last_block ? ~std::uint64_t{0} : blocks}.lbas();
}

bool Request::suits(pi::ProtectionType type) const {
  if (always_tagged) return true;
  return type == pi::ProtectionType::type2 ? has_tag_fields || protect.value_or(0) == 0 : !has_tag_fields;
}

}  // namespace t10pi::block

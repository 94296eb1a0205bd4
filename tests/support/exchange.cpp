#include "support/exchange.h"

namespace t10pi::test {
namespace {

std::uint8_t stream_flags(const SenseFields& fields) {
  return static_cast<std::uint8_t>((fields.filemark ? 0x80 : 0) | (fields.wrong_length ? 0x20 : 0));
}

Buffer fixed_sense(const SenseFields& fields) {
  Buffer sense(18);
  put_be(sense, 0, 1, (fields.deferred ? 0x71U : 0x70U) | (fields.information ? 0x80U : 0U));
  sense[2] = fields.key | stream_flags(fields);
  put_be(sense, 3, 4, static_cast<std::uint64_t>(fields.information.value_or(0)));
  sense[7] = 10;
  sense[12] = fields.asc;
  sense[13] = fields.ascq;
  return sense;
}

Buffer descriptor_sense(const SenseFields& fields) {
  Buffer sense{0x72, fields.key, fields.asc, fields.ascq, 0, 0, 0, 0};
  if (fields.deferred) sense[0] = 0x73;
  if (stream_flags(fields) != 0) append(sense, Buffer{0x04, 2, 0, stream_flags(fields)});
  if (fields.information) {
    append(sense, join({Buffer{0x00, 10, 0x80, 0}, be(8, static_cast<std::uint64_t>(*fields.information))}));
  }
  put_be(sense, 7, 1, sense.size() - 8);
  return sense;
}

}  // namespace

Status check_condition(const SenseFields& fields) {
  return {0x02, fields.descriptor_format ? descriptor_sense(fields) : fixed_sense(fields)};
}

Buffer Exchange::lun_bytes() const {
  if (lun > 0x3FFF) return be(8, lun);
  return be(8, (lun < 256 ? lun : lun | 0x4000U) << 48U);
}

Exchange Exchange::ending(const SenseFields& sense) const {
  Exchange changed = *this;
  changed.status = check_condition(sense);
  return changed;
}

Exchange Exchange::refused(const SenseFields& sense) const {
  Exchange changed = ending(sense);
  changed.read_length = announced_read();
  changed.write_length = announced_write();
  changed.data_in.clear();
  changed.data_out.clear();
  return changed;
}

Exchange Exchange::on_lun(std::uint64_t number) const {
  Exchange changed = *this;
  changed.lun = number;
  return changed;
}

Exchange Exchange::tagged(std::uint32_t value) const {
  Exchange changed = *this;
  changed.tag = value;
  return changed;
}

}  // namespace t10pi::test

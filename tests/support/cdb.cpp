#include "support/cdb.h"

#include <map>

namespace t10pi::test {
namespace {

struct Form {
  std::size_t flags_at, lba_at, lba_size, count_at, count_size;
  unsigned read, write;
};

const Form& form_of(std::size_t size) {
  static const std::map<std::size_t, Form> forms{{6, {0, 1, 3, 4, 1, 0x08, 0x0A}},
                                                 {10, {1, 2, 4, 7, 2, 0x28, 0x2A}},
                                                 {12, {1, 2, 4, 6, 4, 0xA8, 0xAA}},
                                                 {16, {1, 2, 8, 10, 4, 0x88, 0x8A}},
                                                 {32, {10, 12, 8, 28, 4, 0x09, 0x0B}}};
  return forms.at(size);
}

}  // namespace

Buffer block_cdb(std::size_t size, unsigned code, const BlockFields& fields) {
  const Form& form = form_of(size);
  Buffer cdb(size);
  put_be(cdb, 0, 1, size == 32 ? 0x7F : code);
  if (size != 6) put_be(cdb, form.flags_at, 1, fields.protect << 5U | fields.flags);
  put_be(cdb, form.lba_at, form.lba_size, fields.lba);
  put_be(cdb, form.count_at, form.count_size, fields.blocks);
  if (size == 32) {
    cdb[7] = 0x18;
    put_be(cdb, 8, 2, code);
    put_be(cdb, 20, 4, fields.ref_tag ? *fields.ref_tag : fields.lba);
    put_be(cdb, 24, 2, fields.app_tag);
    put_be(cdb, 26, 2, fields.app_tag_mask);
  }
  return cdb;
}

Buffer read_cdb(std::size_t size, const BlockFields& fields) {
  return block_cdb(size, form_of(size).read, fields);
}

Buffer write_cdb(std::size_t size, const BlockFields& fields) {
  return block_cdb(size, form_of(size).write, fields);
}

Buffer tape_cdb(std::size_t size, unsigned opcode, unsigned flags, std::uint64_t length) {
  Buffer cdb = bare_cdb(opcode);
  put_be(cdb, 1, 1, flags);
  put_be(cdb, size == 6 ? 2 : 12, 3, length);
  return cdb;
}

Buffer bare_cdb(unsigned opcode) {
  const Buffer size_of_group{6, 10, 10, 16, 16, 12, 16, 16};
  Buffer cdb(size_of_group.at(opcode >> 5U));
  put_be(cdb, 0, 1, opcode);
  return cdb;
}

}  // namespace t10pi::test

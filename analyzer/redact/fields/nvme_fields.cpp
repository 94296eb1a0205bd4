#include "redact/fields/nvme_fields.h"

namespace t10pi::redact {
namespace {

constexpr std::uint8_t fabrics = 0x7F;
constexpr std::uint8_t identify = 0x06;
constexpr std::uint8_t async_event = 0x0C;
constexpr std::uint8_t dataset_management = 0x09;
constexpr std::uint8_t copy_blocks = 0x19;

// Their dwords hold nothing but flags, addresses, lengths, selectors and tags.
constexpr auto plain_io =
    std::to_array<std::uint8_t>({0x01, 0x02, 0x04, 0x05, 0x08, 0x09, 0x0C, 0x19, 0x79, 0x7A, 0x7D});
constexpr auto plain_admin = std::to_array<std::uint8_t>({0x02, 0x06, 0x09, 0x0A, 0x0D, 0x15, 0x80});
constexpr auto plain_fabrics = std::to_array<std::uint8_t>({0x00, 0x01, 0x04});

void sift_identify(Bytes entry, const Sieve& data, Pseudonyms& names) {
  switch (entry[40]) {
    case 0x00:  // A namespace: sizes, capabilities and formats.
      data.keep(0, 34);
      data.part(104, 16).write_pseudonym(names, false);
      data.part(120, 8).write_pseudonym(names, false);
      data.keep(128, 4 * std::min<std::size_t>(data[25] + 1U, 64));
      break;
    case 0x01:  // The controller: what a format reaches.
      data.part(4, 20).write_text("REDACTED");
      data.part(24, 48).write_text("REDACTED");
      data.keep(524, 1);
      break;
    case 0x03:  // A namespace's identifiers and command set.
      for (std::size_t at = 0; data[at] >= 1 && data[at] <= 4 && data[at + 1] != 0; at += 4U + data[at + 1]) {
        data.keep(at, 2);
        if (data[at] == 4) data.keep(at + 4, 1);
        if (data[at] != 4) data.part(at + 4, data[at + 1]).write_pseudonym(names, false);
      }
      break;
    case 0x05:  // Guard types and storage tags.
      if (entry[47] != 0) break;
      data.keep(0, 10);
      for (std::size_t format = 0; format < 64; ++format) data.keep(12 + 4 * format, 2);
      break;
    default: break;
  }
}

}  // namespace

scan::Buffer NvmeCommand::allowed_entry() const {
  scan::Buffer allowed(entry.size());
  const Sieve fields(entry, allowed);
  fields.keep(0, 1);
  fields.keep_bits(1, 0x03);  // Fused or not.
  fields.keep(4, entry[0] == fabrics ? 1 : 4);
  if (entry[0] == fabrics) {
    if (std::ranges::binary_search(plain_fabrics, entry[4])) fields.keep(40, 12);
  } else if (is_admin) {
    if (std::ranges::binary_search(plain_admin, entry[0])) fields.keep(40, 8);
  } else if (std::ranges::binary_search(plain_io, entry[0])) {
    fields.keep(8, 8);
    fields.keep(40, 24);
  }
  return allowed;
}

scan::Buffer NvmeCommand::allowed_result(Bytes completion) const {
  scan::Buffer allowed(std::min<std::size_t>(completion.size(), 8));
  const Sieve result(completion.first(allowed.size()), allowed);
  constexpr std::uint8_t zone_append = 0x7D;
  if (is_admin && entry[0] == async_event) result.keep(0, 3);
  if (!is_admin && entry[0] == zone_append) result.keep(0, 8);
  return allowed;
}

bool NvmeCommand::sift_data(const Sieve& data, Pseudonyms& names) const {
  if (is_admin) {
    if (entry[0] == identify) sift_identify(entry, data, names);
    return entry[0] == identify;
  }
  if (entry[0] == dataset_management) {
    for (std::size_t range = 0; range <= entry[40]; ++range) data.keep(16 * range + 4, 12);
  } else if (entry[0] == copy_blocks) {
    const std::size_t descriptor_size = bit(entry[49], 0) ? 40 : 32;
    for (std::size_t range = 0; range <= entry[48]; ++range) data.keep(descriptor_size * range + 8, 10);
  }
  return entry[0] == dataset_management || entry[0] == copy_blocks;
}

}  // namespace t10pi::redact

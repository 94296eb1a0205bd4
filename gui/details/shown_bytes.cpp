#include "details/shown_bytes.h"

#include <algorithm>

namespace t10pi::gui {
namespace {

const char* short_label(events::Field field) {
  switch (field) {
    case events::Field::guard: return "guard";
    case events::Field::app_tag: return "app";
    case events::Field::storage_tag: return "storage";
    case events::Field::ref_tag: return "reference";
    case events::Field::block_crc: break;
  }
  return "CRC";
}

}  // namespace

std::vector<events::Field> fields_in(const events::Interval& interval) {
  using enum events::Field;
  if (interval.tape_method) return {block_crc};
  std::vector<events::Field> fields{guard, app_tag, storage_tag, ref_tag};
  std::erase_if(fields, [&](events::Field field) { return field_bits(field, interval.format) == 0; });
  return fields;
}

ShownBytes ShownBytes::of(const std::shared_ptr<const scan::InspectedInterval>& captured) {
  const events::Interval& interval = captured->interval;
  ShownBytes shown{.bytes = {captured, &captured->bytes}, .data_length = interval.data_length};
  for (const events::Field field : fields_in(interval)) {
    const Range within = field_bytes(field, interval.format);
    Field next{{interval.trailer_offset() + within.begin, interval.trailer_offset() + within.end},
               short_label(field)};
    // A byte that the storage and reference tags share goes to the first.
    next.bytes.begin = std::max(next.bytes.begin, shown.trailer().end);
    const auto finding = std::ranges::find(captured->findings, field, &events::Finding::field);
    if (finding != captured->findings.end()) {
      next.severity = finding->severity;
      if (finding->suspect_bit) shown.marked.push_back(finding->suspect_bit->byte);
    }
    shown.fields.push_back(next);
  }
  std::ranges::sort(shown.marked);
  return shown;
}

}  // namespace t10pi::gui

#include "report/writers.h"

namespace t10pi::report {

void write(std::ostream& out, Format format, std::span<const CaptureReport> reports, const TextStyle& style) {
  switch (format) {
    case Format::text: write_text(out, reports, style); break;
    case Format::json: write_json(out, reports); break;
    case Format::csv: write_csv(out, reports); break;
    case Format::junit: write_junit(out, reports); break;
  }
}

}  // namespace t10pi::report

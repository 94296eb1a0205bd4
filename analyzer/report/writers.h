#pragma once

#include <cstddef>
#include <cstdint>
#include <iosfwd>
#include <span>

#include "report/report.h"

namespace t10pi::report {

enum class Format : std::uint8_t { text, json, csv, junit };

struct TextStyle {
  std::size_t width = 100;  // Sentences wrap here.
  bool colour = false;
  bool verbose = false;  // Every listed finding, unit and warning, in place of a selection.
};

// The caller checks the stream for errors afterwards.
void write(std::ostream& out, Format format, std::span<const CaptureReport> reports,
           const TextStyle& style = {});

void write_text(std::ostream& out, std::span<const CaptureReport> reports, const TextStyle& style = {});
void write_json(std::ostream& out, std::span<const CaptureReport> reports);
void write_csv(std::ostream& out, std::span<const CaptureReport> reports);
void write_junit(std::ostream& out, std::span<const CaptureReport> reports);

}  // namespace t10pi::report

#pragma once

#include <string>
#include <string_view>

namespace t10pi::report {

// Untrusted text as one line of valid UTF-8 that shows what it holds. Control characters and bytes that are
// not UTF-8 become \x1b; invisible and direction-changing characters become \u{202e}.
std::string safe_text(std::string_view text);

// Safe text for an XML attribute or element.
std::string xml_text(std::string_view text);

// Safe text as one CSV field that no spreadsheet takes for a formula.
std::string csv_field(std::string_view text);

// Safe text as one word of a shell command.
std::string shell_word(std::string_view text);

}  // namespace t10pi::report

#include "cli/terminal.h"

#include <sys/ioctl.h>
#include <unistd.h>

#include <cstdio>
#include <cstdlib>

#include "report/safe_text.h"

namespace t10pi::cli {

std::optional<std::size_t> terminal_width(int descriptor) {
  const char* const kind = std::getenv("TERM");
  if (isatty(descriptor) == 0 || (kind != nullptr && std::string_view(kind) == "dumb")) return std::nullopt;
  winsize size{};
  return ioctl(descriptor, TIOCGWINSZ, &size) == 0 && size.ws_col != 0 ? size.ws_col : 80;
}

void tell(std::string_view message) {
  std::fputs(("t10pi: " + report::safe_text(message) + "\n").c_str(), stderr);
}

}  // namespace t10pi::cli

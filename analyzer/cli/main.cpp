#include <fcntl.h>
#include <unistd.h>

#include <new>

#include "cli/actions.h"
#include "cli/output.h"
#include "cli/signals.h"
#include "cli/terminal.h"

namespace t10pi::cli {
namespace {

// A closed standard descriptor would be handed to the next file opened, and the report written into that.
// It gets a stand-in that fails in the same way.
void hold_standard_descriptors() {
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) == -1) open("/dev/null", descriptor == STDIN_FILENO ? O_WRONLY : O_RDONLY);
  }
}

int print(const Invocation& invocation) {
  Output output("-", invocation);
  output.stream() << invocation.text;
  if (!output.reader_left()) output.finish();
  return 0;
}

int run(const Invocation& invocation) {
  std::atomic<bool>& stop = stop_on_signals();
  switch (invocation.action) {
    case Action::print: return print(invocation);
    case Action::check: return check(invocation, stop);
    case Action::commands: return list_commands(invocation, stop);
    case Action::show: return show(invocation, stop);
    case Action::extract: return extract(invocation, stop);
  }
  return exit_trouble;
}

}  // namespace
}  // namespace t10pi::cli

int main(int count, char** words) {
  using namespace t10pi::cli;
  hold_standard_descriptors();
  try {
    return run(parse_arguments({words + (count > 0 ? 1 : 0), words + count}));
  } catch (const std::bad_alloc&) {
    tell("out of memory");
  } catch (const std::exception& trouble) {
    tell(trouble.what());
  }
  return exit_trouble;
}

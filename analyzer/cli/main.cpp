#include <fcntl.h>
#include <unistd.h>

#include <new>

#include "capture/file_source.h"
#include "cli/options/parser.h"
#include "cli/other_command.h"
#include "cli/output.h"
#include "cli/signals.h"
#include "cli/subcommands.h"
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

int print(const std::string& text) {
  Output output("-", {});
  output.stream() << text;
  if (!output.reader_left()) output.finish();
  return 0;
}

int run(std::vector<std::string> words) {
  const Program described = program();
  const Request request = parse_command_line(described, std::move(words));
  std::atomic<bool>& stop = stop_on_signals();
  if (request.subcommand == nullptr) return print(request.text);
  try {
    return request.subcommand->run(request.arguments, stop);
  } catch (const Trouble& trouble) {
    const std::string_view message = trouble.what();
    for (const std::string& path : request.arguments.files) {
      if (message.starts_with(capture::about_input(path, "")) && says_not_a_capture(message))
        throw Trouble(trouble.what() + other_command_for(path, FileKind::capture, message));
    }
    throw;
  }
}

}  // namespace
}  // namespace t10pi::cli

int main(int count, char** words) {
  using namespace t10pi::cli;
  hold_standard_descriptors();
  try {
    return run({words + (count > 0 ? 1 : 0), words + count});
  } catch (const std::bad_alloc&) {
    tell("out of memory");
  } catch (const std::exception& trouble) {
    tell(trouble.what());
  }
  return exit_trouble;
}

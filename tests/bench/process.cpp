#include "bench/process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace t10pi::test {
namespace {

double seconds_of(timeval time) {
  return static_cast<double>(time.tv_sec) + static_cast<double>(time.tv_usec) / 1e6;
}

double median(std::vector<Cost> costs, double Cost::* field) {
  std::ranges::sort(costs, {}, field);
  return costs[costs.size() / 2].*field;
}

[[noreturn]] void become(CommandLine command, const std::string& output) {
  std::vector<char*> arguments;
  for (std::string& word : command) arguments.push_back(word.data());
  arguments.push_back(nullptr);
  dup2(creat(output.c_str(), 0644), STDOUT_FILENO);
  dup2(open("/dev/null", O_WRONLY), STDERR_FILENO);
  execvp(arguments[0], arguments.data());
  _exit(127);
}

}  // namespace

Cost run(const CommandLine& command, const std::string& output, int worst_status) {
  const auto start = std::chrono::steady_clock::now();
  // Not posix_spawn, whose child inherits this process's peak memory.
  const pid_t child = fork();
  if (child == 0) become(command, output);
  int status = 0;
  rusage usage{};
  if (child < 0 || wait4(child, &status, 0, &usage) != child || !WIFEXITED(status) ||
      WEXITSTATUS(status) > worst_status) {
    std::string line;
    for (const std::string& word : command) line += ' ' + word;
    throw std::runtime_error("this failed:" + line);
  }
  return {std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count(),
          seconds_of(usage.ru_utime) + seconds_of(usage.ru_stime),
          static_cast<double>(usage.ru_maxrss) / 1024};
}

std::vector<Cost> run_interleaved(const std::vector<CommandLine>& commands, int rounds) {
  std::vector<std::vector<Cost>> runs(commands.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < commands.size(); ++i) runs[i].push_back(run(commands[i], "/dev/null"));
  }
  std::vector<Cost> costs;
  costs.reserve(runs.size());
  for (const std::vector<Cost>& each : runs) {
    costs.push_back({median(each, &Cost::seconds), median(each, &Cost::cpu_seconds),
                     std::ranges::max(each, {}, &Cost::peak_mebibytes).peak_mebibytes});
  }
  return costs;
}

}  // namespace t10pi::test

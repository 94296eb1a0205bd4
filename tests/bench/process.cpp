#include "bench/process.h"

#include <fcntl.h>
#include <fmt/core.h>
#include <sched.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <stdexcept>

namespace t10pi::test {
namespace {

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
          static_cast<double>(usage.ru_maxrss) / 1024};
}

double Runs::seconds() const {
  std::vector<Cost> sorted = costs;
  std::ranges::sort(sorted, {}, &Cost::seconds);
  return sorted[sorted.size() / 2].seconds;
}

double Runs::peak_mebibytes() const {
  return std::ranges::max(costs, {}, &Cost::peak_mebibytes).peak_mebibytes;
}

std::string Runs::ratio_to(const Runs& baseline) const {
  std::vector<double> ratios(costs.size());
  for (std::size_t round = 0; round < ratios.size(); ++round)
    ratios[round] = costs[round].seconds / baseline.costs[round].seconds;
  std::ranges::sort(ratios);
  const std::size_t quarter = ratios.size() / 4;
  return fmt::format("{:.2f} ({:.2f}-{:.2f})", ratios[ratios.size() / 2], ratios[quarter],
                     ratios[ratios.size() - 1 - quarter]);
}

std::vector<Runs> run_interleaved(const std::vector<CommandLine>& commands, int rounds) {
  std::vector<Runs> runs(commands.size());
  for (int round = 0; round < rounds; ++round) {
    for (std::size_t i = 0; i < commands.size(); ++i) runs[i].costs.push_back(run(commands[i], "/dev/null"));
  }
  return runs;
}

CommandLine on_cores(int count, CommandLine command) {
  cpu_set_t allowed{};
  if (sched_getaffinity(0, sizeof(allowed), &allowed) != 0 || CPU_COUNT(&allowed) < count)
    throw std::runtime_error(fmt::format("this needs {} cores", count));
  std::string cores;
  for (std::size_t core = 0; count > 0; ++core) {
    if (CPU_ISSET(core, &allowed)) cores += std::to_string(core) + (--count > 0 ? "," : "");
  }
  command.insert(command.begin(), {"taskset", "--cpu-list", cores});
  return command;
}

}  // namespace t10pi::test

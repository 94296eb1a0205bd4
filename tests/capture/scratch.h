#pragma once

#include <string>
#include <vector>

#include "support/buffer.h"

namespace t10pi::test {

// A temporary folder that goes away with the object.
class Scratch {
 public:
  Scratch();
  ~Scratch();
  Scratch(const Scratch&) = delete;
  Scratch& operator=(const Scratch&) = delete;

  [[nodiscard]] std::string path(const std::string& name) const { return folder_ + "/" + name; }
  std::string save(const std::string& name, View bytes) const;  // Returns the path.
  [[nodiscard]] Buffer load(const std::string& name) const;
  [[nodiscard]] std::vector<std::string> names() const;  // Sorted.

  // Runs a shell command in the folder, and returns its output. Throws if it fails.
  std::string shell(const std::string& command) const;
  // Whether the program is installed. If not, the test counts as skipped.
  [[nodiscard]] bool has(const std::string& program) const;

 private:
  std::string folder_;
};

// An anonymous pipe, opened by name as with the shell's <(...). It holds up to a mebibyte.
class Pipe {
 public:
  Pipe();
  ~Pipe();
  Pipe(const Pipe&) = delete;
  Pipe& operator=(const Pipe&) = delete;

  [[nodiscard]] std::string path() const { return "/dev/fd/" + std::to_string(read_end_); }
  void write(View bytes) const;
  void wait_until_read() const;
  void close();

 private:
  int read_end_ = -1;
  int write_end_ = -1;
};

}  // namespace t10pi::test

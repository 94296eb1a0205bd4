#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "plugin/pdml.h"
#include "support/wire.h"

namespace t10pi::test {

struct Ran {
  int status = 0;
  std::string out;
  std::string err;
};

// A folder with the plugin and a capture in it, in which Wireshark's programs run. Root may load no plugin of
// its own, so root runs them as nobody, who may be unable to read the checkout.
class Sandbox {
 public:
  Sandbox();
  explicit Sandbox(const Packets& packets) : Sandbox() { add_capture("capture.pcap", packets); }
  // A capture file as it is, with its interfaces and link types.
  explicit Sandbox(const std::filesystem::path& capture);
  ~Sandbox();
  Sandbox(const Sandbox&) = delete;
  Sandbox& operator=(const Sandbox&) = delete;

  void add_capture(const std::string& name, const Packets& packets) const;
  [[nodiscard]] const std::string& path() const { return path_; }

  // A shell command in the folder, as the user who runs the tests, or as one who may load the plugin.
  [[nodiscard]] Ran run(const std::string& command) const;
  [[nodiscard]] Ran run_unprivileged(const std::string& command) const;

  // These read capture.pcap, and throw if the program fails or Wireshark complains.
  [[nodiscard]] std::string tshark(const std::string& arguments) const;
  [[nodiscard]] Element dissect(const std::string& arguments = "") const;
  [[nodiscard]] std::string check(const std::string& arguments = "") const;  // The command line's JSON.
  // The numbers of the frames that match a display filter.
  [[nodiscard]] std::vector<std::uint64_t> matching(const std::string& filter,
                                                    const std::string& arguments = "") const;

 private:
  std::string path_;
};

std::string shell_quoted(const std::string& word);
std::vector<std::string> lines_of(const std::string& text);

}  // namespace t10pi::test

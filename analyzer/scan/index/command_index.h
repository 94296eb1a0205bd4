#pragma once

#include <memory>

#include "scan/run.h"

namespace t10pi::scan {

// What one run saw of each command, and where its data lies in the file, so that any can be shown again
// without reading what comes before it. Once filled, it may be read from several threads.
class CommandIndex {
 public:
  static constexpr std::size_t default_bytes = 1024 * limits::mebibyte;

  explicit CommandIndex(std::size_t most_bytes = default_bytes);
  ~CommandIndex();
  CommandIndex(CommandIndex&& other) noexcept;
  CommandIndex& operator=(CommandIndex&& other) noexcept;

  // Gives the sink the command's device and unit, its intervals with their bytes, and its end. False, with
  // nothing given, if the file is not plain pcap or pcapng or has changed, or the index had no room.
  bool replay(events::CommandNumber number, events::Sink& sink) const;

  // Whether it had room for every command of the run.
  [[nodiscard]] bool complete() const;
  // On any path to the device.
  [[nodiscard]] std::vector<events::CommandNumber> commands_touching(events::DeviceId device,
                                                                     pi::Lba lba) const;
  [[nodiscard]] Nanoseconds first_time() const;
  [[nodiscard]] std::size_t memory() const;

 private:
  friend Outcome run_indexed(const Input& input, const engine::Options& options, events::Sink& sink,
                             CommandIndex& index, const Control& control);
  struct Contents;
  class Filler;
  std::unique_ptr<Contents> contents_;
};

// As run(), and fills a new index. The sink gets no details.
Outcome run_indexed(const Input& input, const engine::Options& options, events::Sink& sink,
                    CommandIndex& index, const Control& control = {});

}  // namespace t10pi::scan

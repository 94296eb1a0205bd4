#pragma once

#include <cstdint>
#include <filesystem>
#include <string>
#include <vector>

#include "plugin/pdml.h"

namespace t10pi::test {

// What a front end says about a capture, in a form that can be compared. Each list is sorted.
struct Results {
  std::uint64_t intervals = 0;
  std::uint64_t escaped = 0;
  std::vector<std::string> findings;  // Without frames or causes.
  std::vector<std::string> command_findings;

  // A sample's expected results do not hold the rest.
  std::vector<std::string> frames;  // Of each finding and command finding, beside what it is.
  std::vector<std::string> causes;  // Beside the frame of each finding.
  std::vector<std::uint64_t> error_frames;
};

// An interval's guard, app_tag, storage_tag, ref_tag or block_crc, of whatever width; null if it has none.
const Element* field_of(const Element& interval, const std::string& kind);
// The intervals and tape blocks, at any depth.
std::vector<const Element*> intervals_in(const Element& tree);

Results shown_results(const Element& dissection);
Results reported_results(const std::string& json);
Results expected_results(const std::string& sample);
Results expected_results_in(const std::filesystem::path& file);

void check_same_counts(const Results& actual, const Results& expected);
void check_same_results(const Results& actual, const Results& expected);

}  // namespace t10pi::test

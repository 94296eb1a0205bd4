#pragma once

#include <algorithm>
#include <filesystem>
#include <string>
#include <vector>

namespace t10pi::test {

// The recordings of every transport, by the names that load_sample takes.
inline std::vector<std::string> samples_of_all_transports() {
  std::vector<std::string> names;
  for (const std::string folder : {"", "nvme/", "rdma/"}) {
    for (const auto& entry : std::filesystem::directory_iterator(T10PI_SAMPLES "/" + folder)) {
      if (entry.path().extension() == ".pcap") names.push_back(folder + entry.path().stem().string());
    }
  }
  std::ranges::sort(names);
  return names;
}

inline std::string path_of_sample(const std::string& name) { return T10PI_SAMPLES "/" + name + ".pcap"; }

}  // namespace t10pi::test

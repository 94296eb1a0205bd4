// bench_compare SUITE BIN SCRATCH generates captures in SCRATCH, holds t10pi's report to what was planted in
// each, and prints a table of times. BIN holds t10pi and bench_generate. scripts/benchmark names the suites.
#include <fmt/core.h>

#include <algorithm>
#include <array>
#include <cstdio>
#include <filesystem>
#include <fstream>
#include <nlohmann/json.hpp>
#include <span>

#include "bench/process.h"

namespace t10pi::test {
namespace {

enum class Variant : std::uint8_t { plain, zstd, compare_data };

struct Row {
  const char* workload;
  std::uint64_t size;
  double most_ratio = 0;  // Of t10pi's wall time to tcpdump's, on two cores. 0 for no bound.
  Variant variant = Variant::plain;

  [[nodiscard]] std::string name() const {
    constexpr std::array suffixes{"", "-zstd", "-compare-data"};
    return workload + std::string(suffixes.at(static_cast<std::size_t>(variant)));
  }
};

constexpr std::uint64_t million = 1'000'000;
constexpr std::uint64_t gigabyte = 940 * million;  // Of data; headers make up the rest of the file.

constexpr auto speed_rows = std::to_array<Row>({
    {"iscsi-64k", gigabyte, 1.25},
    {"iscsi-4k", gigabyte * 47 / 100, 2},
    {"iscsi-64k", gigabyte, 0, Variant::zstd},
    {"iscsi-64k", gigabyte, 0, Variant::compare_data},
    {"iser-64k", gigabyte, 1.55},
    {"iser-4k", gigabyte * 47 / 100, 2.5},
    {"nvme-tcp-64k", gigabyte, 1.55},
    {"nvme-tcp-4k", gigabyte * 47 / 100, 2.5},
    {"nvme-tcp-64k-guard64", gigabyte, 1.55},
    {"nvme-tcp-4k-guard64", gigabyte * 47 / 100, 2.5},
    {"fcoe", gigabyte, 2},
    {"type2-digests", gigabyte, 2},
    {"tape-crc32c", gigabyte, 2},
    {"tape-rs-crc", gigabyte, 2},
    {"bad-ref-tags", gigabyte, 4},
    {"bad-guards", gigabyte, 4},
});

constexpr auto scale_rows = std::to_array<Row>({
    {"iscsi-64k", gigabyte},
    {"iscsi-64k", 10 * gigabyte},
    {"connections", million / 4},
    {"connections", million},
    {"open-commands", million / 4},
    {"open-commands", million},
    {"4gib-commands", million / 4},
    {"4gib-commands", million},
});

struct Folders {
  std::string bin;
  std::string scratch;
};

// A generated capture on which t10pi is known to give the right answer.
class Capture {
 public:
  Capture(const Folders& folders, const Row& row)
      : t10pi_(folders.bin + "/t10pi"),
        path_(folders.scratch + '/' + row.workload + ".pcap"),
        variant_(row.variant) {
    const std::string planted = folders.scratch + "/planted.json";
    const std::string report = folders.scratch + "/report.json";
    run({folders.bin + "/bench_generate", row.workload, std::to_string(row.size), path_}, planted, 0);
    megabytes_ = std::filesystem::file_size(path_) / million;
    if (variant_ == Variant::zstd) {
      run({"zstd", "-q", "-f", "--rm", path_}, "/dev/null", 0);
      path_ += ".zst";
    }
    CommandLine check = t10pi();
    check.insert(check.end(), {"--format", "json", "--max-findings", "1000"});
    run(check, report);
    require_agreement(nlohmann::json::parse(std::ifstream(planted)),
                      nlohmann::json::parse(std::ifstream(report)).at("captures").at(0));
    run({"sync", path_}, "/dev/null");  // Writing back would disturb the first rounds.
  }
  Capture(const Capture&) = delete;
  Capture& operator=(const Capture&) = delete;
  ~Capture() { static_cast<void>(std::remove(path_.c_str())); }

  [[nodiscard]] std::uintmax_t megabytes() const { return megabytes_; }
  [[nodiscard]] CommandLine t10pi() const {
    if (variant_ == Variant::compare_data) return {t10pi_, "check", "--compare-data", path_};
    return {t10pi_, "check", path_};
  }
  // No frame passes the filter, so it only reads.
  [[nodiscard]] CommandLine tcpdump() const {
    if (variant_ == Variant::zstd) return {"sh", "-c", R"(zstd -dc "$0" | tcpdump -n -r - sctp)", path_};
    return {"tcpdump", "-n", "-r", path_, "sctp"};
  }
  [[nodiscard]] CommandLine tshark(const std::string& plugins) const {
    return {"env", "WIRESHARK_PLUGIN_DIR=" + plugins, "tshark", "-n", "-r", path_, "-q", "-z", "expert"};
  }

 private:
  void require_agreement(const nlohmann::json& planted, const nlohmann::json& report) const {
    for (const char* total : {"intervals", "errors"}) {
      if (report.at("totals").at(total) == planted.at(total)) continue;
      throw std::runtime_error(fmt::format("{}: t10pi reports {} {}, but {} were planted", path_,
                                           report.at("totals").at(total).dump(), total,
                                           planted.at(total).dump()));
    }
    if (planted.at("bad_lbas").empty()) return;
    nlohmann::json found = nlohmann::json::array();
    for (const nlohmann::json& finding : report.at("findings")) found.push_back(finding.at("lba"));
    if (found != planted.at("bad_lbas")) throw std::runtime_error(path_ + ": t10pi blames the wrong LBAs");
  }

  std::string t10pi_;
  std::string path_;
  Variant variant_;
  std::uintmax_t megabytes_ = 0;  // Uncompressed.
};

// The plugin folders that scripts/benchmark lays out.
std::string with_plugin(const Folders& folders) { return folders.scratch + "/with"; }
std::string without_plugin(const Folders& folders) { return folders.scratch + "/without"; }

void print_speed(const Folders& folders, std::span<const Row> rows) {
  fmt::print("| Capture | MB | tcpdump, s | Ratio on one core | On two | At most | Peak MiB |\n");
  fmt::print("| --- | --: | --: | --: | --: | --: | --: |\n");
  for (const Row& row : rows) {
    const Capture capture(folders, row);
    const std::vector<Runs> runs =
        run_interleaved({on_cores(1, capture.tcpdump()), on_cores(1, capture.t10pi()),
                         on_cores(2, capture.tcpdump()), on_cores(2, capture.t10pi())},
                        11);
    fmt::print("| {} | {} | {:.2f} | {} | {} | {} | {:.0f} |\n", row.name(), capture.megabytes(),
               runs[0].seconds(), runs[1].ratio_to(runs[0]), runs[3].ratio_to(runs[2]),
               row.most_ratio > 0 ? fmt::format("{}", row.most_ratio) : "",
               std::max(runs[1].peak_mebibytes(), runs[3].peak_mebibytes()));
  }
}

void print_scale(const Folders& folders) {
  fmt::print("| Capture | MB | t10pi, s | Seconds per GB | Peak MiB |\n| --- | --: | --: | --: | --: |\n");
  for (const Row& row : scale_rows) {
    const Capture capture(folders, row);
    const Runs runs = run_interleaved({capture.t10pi()}, 3).front();
    fmt::print("| {} | {} | {:.2f} | {:.2f} | {:.0f} |\n", row.workload, capture.megabytes(), runs.seconds(),
               1000 * runs.seconds() / static_cast<double>(capture.megabytes()), runs.peak_mebibytes());
  }
}

void print_plugin(const Folders& folders) {
  fmt::print("| Capture | tshark, s | Ratio with the plugin | tshark, MiB | Ratio with the plugin |\n");
  fmt::print("| --- | --: | --: | --: | --: |\n");
  for (const Row& row : std::span(speed_rows).first(2)) {
    const Capture capture(folders, row);
    const std::string listing = folders.scratch + "/expert.txt";
    run(capture.tshark(with_plugin(folders)), listing, 0);
    run({"grep", "-q", "T10 PI", listing}, "/dev/null", 0);  // Or the plugin did not load.
    const std::vector<Runs> runs =
        run_interleaved({capture.tshark(without_plugin(folders)), capture.tshark(with_plugin(folders))}, 7);
    fmt::print("| {} | {:.1f} | {} | {:.0f} | {:.2f} |\n", row.workload, runs[0].seconds(),
               runs[1].ratio_to(runs[0]), runs[0].peak_mebibytes(),
               runs[1].peak_mebibytes() / runs[0].peak_mebibytes());
  }
}

void check_small_captures(const Folders& folders) {
  for (const Row& row : speed_rows)
    const Capture capture(folders, {.workload = row.workload, .size = 70 * million, .variant = row.variant});
  for (const Row& row : std::span(scale_rows).subspan(2)) const Capture capture(folders, {row.workload, 100});
}

void run_suite(const std::string& suite, const Folders& folders) {
  if (suite == "--check-only") return check_small_captures(folders);
  if (suite == "speed") return print_speed(folders, speed_rows);
  if (suite == "scale") return print_scale(folders);
  if (suite == "plugin") return print_plugin(folders);
  const auto* row = std::ranges::find(speed_rows, suite, &Row::name);
  if (row == speed_rows.end()) throw std::runtime_error("no suite or capture is called " + suite);
  print_speed(folders, {row, 1});
}

}  // namespace
}  // namespace t10pi::test

int main(int argc, char** argv) try {
  if (argc != 4) throw std::runtime_error("usage: bench_compare SUITE BIN SCRATCH");
  static_cast<void>(std::setvbuf(stdout, nullptr, _IOLBF, 0));
  t10pi::test::run_suite(argv[1], {argv[2], argv[3]});
  return 0;
} catch (const std::exception& error) {
  static_cast<void>(std::fprintf(stderr, "%s\n", error.what()));
  return 1;
}

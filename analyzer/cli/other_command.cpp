#include "cli/other_command.h"

#include <fmt/core.h>

#include <algorithm>
#include <optional>

#include "capture/content.h"
#include "capture/file_source.h"
#include "capture/pcap_reader.h"
#include "dump/run.h"
#include "hostlog/reader.h"
#include "report/safe_text.h"

namespace t10pi::cli {
namespace {

std::string file_word(const std::string& path) {
  return report::shell_word(path.starts_with('-') ? "./" + path : path);
}

std::optional<FileKind> kind_by_first_bytes(const std::string& path) {
  try {
    capture::FileSource file(path, [](bool /*silent*/) {});
    capture::Content content(file);
    if (capture::pcap_kind(content.bytes()) != capture::PcapKind::none) return FileKind::capture;
    const Bytes head = content.bytes().peek(4096);
    if (hostlog::looks_like_text(head) && !all_zero(head)) return FileKind::log;
  } catch (const capture::ReadError&) {
    return std::nullopt;
  } catch (const capture::FileCut&) {
    return std::nullopt;
  }
  return std::nullopt;
}

std::string for_a_pipe(FileKind wanted, std::string_view error) {
  if (wanted == FileKind::capture && says_not_a_capture(error))
    return "; 't10pi log' reads a kernel log, and 't10pi blocks' a dump of blocks";
  if (wanted == FileKind::log && error.ends_with("not a text log"))
    return "; 't10pi check' reads a capture, and 't10pi blocks' a dump of blocks";
  if (wanted == FileKind::dump && error.find("no protection information") != std::string_view::npos)
    return "; 't10pi check' reads a capture, and 't10pi log' a kernel log";
  return "";
}

}  // namespace

bool says_not_a_capture(std::string_view error) {
  return error.ends_with("not a capture file") || error.ends_with("this build reads no other format");
}

std::string other_command_for(const std::string& path, FileKind wanted, std::string_view error) {
  if (!capture::regular_file_size(path)) return for_a_pipe(wanted, error);
  const std::optional<FileKind> kind = kind_by_first_bytes(path);
  if (kind == FileKind::capture)
    return wanted == kind ? "" : fmt::format("; it is a capture: use 't10pi check {}'", file_word(path));

  // The blocks of a dump may hold text.
  if (const std::optional<dump::Input> found = dump::recognise(path)) {
    const std::string pi_file = found->pi_file.empty() ? "" : " --pi-file " + file_word(found->pi_file);
    if (wanted == FileKind::dump && pi_file.empty()) return "";
    return fmt::format("; it {} a dump of blocks: use 't10pi blocks {}{}'",
                       pi_file.empty() ? "is" : "is part of", file_word(found->path), pi_file);
  }
  if (kind == FileKind::log && wanted != kind)
    return fmt::format("; it is text: for a kernel log, use 't10pi log {}'", file_word(path));
  if (wanted != FileKind::dump && kind != FileKind::log && !for_a_pipe(wanted, error).empty())
    return fmt::format("; for raw blocks, use 't10pi blocks {} --pi-file FILE'", file_word(path));
  return "";
}

}  // namespace t10pi::cli

#include "hostlog/explanation.h"

#include <fmt/core.h>

#include <algorithm>

#include "pi/syndrome.h"
#include "report/wording.h"

namespace t10pi::hostlog {
namespace {

using report::counted;

void append(std::string& text, std::string_view separator, std::string_view more) {
  if (!more.empty()) text.append(text.empty() ? "" : separator).append(more);
}

std::string_view where_the_fault_lies(const Event& event) {
  const bool is_in_target = event.source.ends_with("target");
  switch (event.checker) {
    case Checker::block_layer:
      return "The device and the adapter had let the read pass, so either they do not check, or it was "
             "damaged "
             "inside the host.";
    case Checker::adapter:
      if (is_in_target || !event.command.direction) return "";
      return event.is_write() ? "The write was bad before it left the host."
                              : "The read was bad when it reached the host: look at the device or the path.";
    case Checker::device:
      if (!event.command.direction) return "";
      return event.is_write() ? "The write was bad when it arrived: look at the host or the path."
                              : "It refused to read the block: what it has stored is bad, or has other tags "
                                "than the command expects.";
    default: return "";
  }
}

std::string_view who_checked(const Event& event) {
  switch (event.checker) {
    case Checker::block_layer: return "The host's block layer";
    case Checker::adapter:
      return event.source.empty() ? "Going by the sense key, the host's adapter" : "An adapter";
    case Checker::device:
      if (event.command.nvme_status) return "The controller";
      return event.source.empty() ? "Going by the sense key, the device" : "The device";
    case Checker::software: return "Storage software";
    case Checker::receiver: return "The receiver";
    case Checker::unknown: break;
  }
  return "";
}

// Too weak for a cause without the data, but worth a sentence.
std::string suggestion(const Event& event) {
  if (!event.expected || !event.actual) return "";
  if (event.kind == Kind::ref_tag && event.guard_passed) {
    return fmt::format("The guard is good and the tag is that of LBA {}, so the block may belong there.",
                       *event.actual);
  }
  if (event.kind != Kind::guard || !event.block_length) return "";
  const pi::TupleFormat format = event.tuple_format();
  const double chance = pi::flip_coincidence(format, *event.block_length);
  if (chance > 0.1 || !pi::locate_flipped_bit(format, *event.expected ^ *event.actual, *event.block_length))
    return "";
  if (chance < 0.005) return "The two guards differ as they do after one flipped bit.";
  return fmt::format(
      "The two guards are consistent with one flipped bit; random damage looks like this {:.0f}% of "
      "the time.",
      chance * 100);
}

template <typename Predicate>
std::uint64_t count_events(const Log& log, Predicate predicate) {
  return static_cast<std::uint64_t>(std::ranges::count_if(log.events, predicate));
}

void note_rate_limiting(const Log& log, std::vector<std::string>& texts) {
  constexpr std::uint64_t burst = 10;
  if (log.suppressed != 0) {
    texts.push_back(
        fmt::format("Rate limiting hid the kernel's lines about {}, which may have failed for any reason.",
                    counted(log.suppressed, "command")));
  } else if (count_events(log, [](const Event& event) { return event.sector.has_value(); }) >= burst) {
    texts.emplace_back(
        "Rate limiting may have hidden more: Linux logs 10 failed commands in 5 seconds, and counts the "
        "rest only at the next error.");
  }
  if (log.omitted != 0)
    texts.push_back(fmt::format("{} after the first {} are counted, but not listed.",
                                counted(log.omitted, "event"), report::grouped(log.events.size())));
}

void note_gaps(const Log& log, std::vector<std::string>& texts) {
  const auto note = [&](std::uint64_t count, std::string_view text) {
    if (count != 0) texts.push_back(fmt::format("For {}, {}", counted(count, "event"), text));
  };
  note(count_events(log, [](const Event& event) { return !event.lba && (event.position || event.sector); }),
       "the log gives a 512-byte sector but not the disk's block length, so the LBA is not known. Include "
       "the lines "
       "from the disk's discovery, or give --block-length.");
  note(count_events(log,
                    [](const Event& event) {
                      return event.lba && event.position &&
                             event.position->counting == Counting::sector_plus_index &&
                             event.sectors_per_block() > 1U && !event.command.lba;
                    }),
       "the line adds the block's index in the read to the read's first 512-byte sector. The LBA is right if "
       "the "
       "block was among the read's first 8; otherwise it is a little higher.");
  note(count_events(log, [](const Event& event) { return event.lba && !event.names_bad_block; }),
       "the log does not say which block of the command is bad.");
  note(count_events(log, [](const Event& event) { return !event.actual; }),
       "the log does not give the wrong value, so no cause can be named.");
  if (count_events(log, [](const Event& event) { return !event.is_digest(); }) != 0) {
    texts.emplace_back(
        "A log names the first bad field of a command, and holds no data. It cannot tell how many blocks "
        "are bad, or whether the data or its PI changed.");
  }
}

}  // namespace

std::string command_text(const Event& event) {
  const LoggedCommand& command = event.command;
  std::string text = command.name;
  if (text.empty() && command.direction) text = name(*command.direction);
  if (command.lba) append(text, ", ", fmt::format("LBA {}", *command.lba));
  if (command.blocks) append(text, ", ", counted(*command.blocks, "block"));
  if (command.protect) append(text, ", ", fmt::format("protect {}", *command.protect));
  return text;
}

std::string outcome_text(const Event& event) {
  const LoggedCommand& command = event.command;
  if (command.nvme_status)
    return fmt::format("status type {:X}h, code {:02X}h", *command.nvme_status >> 8U,
                       *command.nvme_status & 0xFFU);
  return command.sense ? scsi::describe(*command.sense) : "";
}

std::string place_text(const Event& event) {
  if (event.lba) return fmt::format("{}LBA {}", event.names_bad_block ? "" : "from ", *event.lba);
  const std::optional<std::uint64_t> sector = event.position ? event.position->value : event.sector;
  return sector ? fmt::format("sector {}", *sector) : "";
}

std::string checker_text(const Event& event) {
  if (event.checker == Checker::unknown) return "The log does not say who made the check.";
  std::string text = fmt::format("{}{} made the check.", who_checked(event),
                                 event.source.empty() ? "" : fmt::format(" ({})", event.source));
  append(text, " ", where_the_fault_lies(event));
  return text;
}

std::string cause_text(const Event& event) {
  return event.cause ? fmt::format("{} {}", event.evidence, causes::info(*event.cause).advice)
                     : suggestion(event);
}

std::string explanation(const Event& event) {
  std::string text =
      event.kind ? fmt::format("The {} check failed", title(*event.kind)) : "A protection check failed";
  const std::string place = place_text(event);
  if (!place.empty()) text += (event.lba && !event.names_bad_block ? " in the blocks " : " at ") + place;
  if (event.expected && event.actual)
    text += fmt::format(": expected {}, found {}", event.hex(*event.expected), event.hex(*event.actual));
  text += ". " + checker_text(event);
  append(text, " ", cause_text(event));
  return text;
}

std::vector<std::string> notes(const Log& log) {
  std::vector<std::string> texts;
  note_rate_limiting(log, texts);
  note_gaps(log, texts);
  if (log.refusals.count != 0) {
    texts.push_back(
        fmt::format("From line {}, a device refused {} as invalid. That happens when the command does not "
                    "suit the disk's protection type: type 2 takes PI only with 32-byte commands, and the "
                    "other types only with the shorter ones. sg_readcap --long shows the type.",
                    log.refusals.first_line, counted(log.refusals.count, "command")));
  }
  if (log.hints.count != 0) {
    texts.push_back(
        fmt::format("Line {} has the adapter's code 0x3112043b, which has been reported together with "
                    "reference tag errors, but no such error stands near it.",
                    log.hints.first_line));
  }
  if (log.other_errors != 0)
    texts.push_back(
        fmt::format("{} failed for reasons other than PI.", counted(log.other_errors, "command")));
  return texts;
}

}  // namespace t10pi::hostlog

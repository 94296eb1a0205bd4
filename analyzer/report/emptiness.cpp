#include "report/emptiness.h"

#include <fmt/core.h>

#include <algorithm>

#include "report/safe_text.h"
#include "report/wording.h"

namespace t10pi::report {
namespace {

Judgement inconclusive(std::string_view reason, std::string summary, std::string_view advice) {
  return {Verdict::inconclusive, reason, std::move(summary), std::string(advice)};
}

template <typename Predicate>
bool any_unit(const CaptureReport& report, Predicate predicate) {
  return std::ranges::any_of(report.units, [&](const auto& entry) { return predicate(entry.second.unit); });
}

template <typename Predicate>
bool any_device(const CaptureReport& report, Predicate predicate) {
  return std::ranges::any_of(report.devices, [&](const auto& entry) { return predicate(entry.second); });
}

Judgement explain_unprotected_io(const CaptureReport& report) {
  const std::string what = fmt::format("No read or write carried protection information ({} seen)",
                                       grouped(report.totals.unprotected_commands));
  const bool is_nvme = command_noun(report) == "NVMe command";
  const std::string_view shows_pi =
      is_nvme ? "nvme id-ns shows a dps other than 0" : "sg_readcap --long shows prot_en=1";
  const std::string_view asks_for_pi =
      is_nvme ? "sends PI of its own, with PRACT clear" : "sets RDPROTECT and WRPROTECT";
  if (any_unit(report, [](const events::Unit& unit) { return unit.type > pi::ProtectionType::none; })) {
    return inconclusive(
        "pi_not_requested", what + ": a unit is formatted with it, but no command asked for it.",
        fmt::format("Enable protection in the host's adapter or driver, so that it {}, then capture again.",
                    asks_for_pi));
  }
  if (!report.units.empty() &&
      !any_unit(report, [](const events::Unit& unit) { return unit.type != pi::ProtectionType::none; })) {
    const bool capable =
        any_device(report, [](const events::Device& device) { return device.supports_pi == true; });
    return inconclusive(
        "not_formatted", what + ": no unit is formatted with it.",
        capable
            ? "A unit supports it. Format that unit with protection (sg_format --fmtpinfo, "
              "which erases it), then capture again."
            : fmt::format("Capture I/O to a unit that is formatted with protection; {} for one.", shows_pi));
  }
  if (report.units.empty() && any_device(report, [](const events::Device& device) {
        return device.kind == events::DeviceKind::tape;
      })) {
    return inconclusive(
        "tape_unprotected", what + ": the capture does not show logical block protection on.",
        "Switch it on in the drive's Control Data Protection mode page. If it was on before the "
        "capture began, name the method with --tape-method.");
  }
  return inconclusive(
      "no_pi", what + ", and the capture does not show whether the units have it.",
      fmt::format("Check that the unit is formatted with protection ({}) and that the host {}.", shows_pi,
                  asks_for_pi));
}

}  // namespace

std::optional<Judgement> explain_blindness(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  if (totals.unverified != 0) {
    const auto& counts = totals.unverified_by_reason;
    const auto reason =
        static_cast<events::UnverifiedReason>(std::ranges::max_element(counts) - counts.begin());
    return inconclusive(
        reason == events::UnverifiedReason::not_formatted ? "not_formatted" : "all_unverified",
        fmt::format("Nothing could be verified: {} unverified ({}).",
                    counted(totals.unverified, interval_noun(report)), title(reason)),
        advice(reason));
  }
  if (totals.commands != 0) return std::nullopt;
  if (totals.bytes_without_command != 0) {
    return inconclusive("no_commands", "The capture holds storage data, but none of its commands.",
                        "Capture both directions of the link, and start before the I/O does.");
  }
  if (report.warning_count(WarningKind::snap_length) != 0) {
    return inconclusive("frames_cut", "The snap length cut the frames too short to show any command.",
                        advice(events::UnverifiedReason::snap_length));
  }
  const auto unreadable = std::ranges::find(report.warnings, WarningKind::unreadable_frame, &Warning::kind);
  if (unreadable != report.warnings.end()) {
    return inconclusive(
        "unreadable_frames",
        "No command was found, and not every frame could be read. " + safe_text(unreadable->message),
        "Capture where the traffic is plain Ethernet, IP or Fibre Channel frames.");
  }
  return std::nullopt;
}

Judgement explain_emptiness(const CaptureReport& report) {
  const events::Totals& totals = report.totals;
  if (totals.packets == 0) {
    return inconclusive("no_packets", "The capture holds no packets.",
                        "Check the interface and the capture filter, then capture again.");
  }
  if (totals.commands == 0) {
    return inconclusive(
        "no_scsi", fmt::format("No SCSI or NVMe command was found in {}.", counted(totals.packets, "packet")),
        "Capture iSCSI, FCoE, FCIP, iSER, SRP or NVMe over Fabrics on the storage interface while I/O runs. "
        "RDMA bypasses the kernel, so it takes a mirror port or the adapter's own sniffer.");
  }
  if (totals.escaped != 0) {
    return inconclusive(
        "all_escaped",
        fmt::format("Every interval ({}) has the escape tag, which switches its checks off.",
                    grouped(totals.escaped)),
        "Blocks that were never written read this way. Write them with protection, then capture "
        "again.");
  }
  if (totals.unprotected_commands != 0) {
    Judgement judgement = explain_unprotected_io(report);
    if (judgement.reason != "tape_unprotected") {
      judgement.advice +=
          " PI errors that the host logs for this I/O come from its adapter's own protection (DIX), which "
          "never reaches the wire. "
          "Without PI, --compare-data still holds reads against the capture's earlier writes.";
    }
    return judgement;
  }
  return inconclusive(
      "no_io",
      fmt::format("The capture holds {}, but no whole block was read from or written to a disk or tape.",
                  counted(totals.commands, command_noun(report))),
      "Capture again while protected I/O runs.");
}

}  // namespace t10pi::report

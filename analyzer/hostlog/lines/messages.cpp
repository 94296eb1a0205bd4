#include "hostlog/lines/messages.h"

#include <vector>

#include "base/lru_map.h"

namespace t10pi::hostlog {
namespace {

std::vector<MessageForm> make_forms() {
  using enum Part;
  using enum Checker;
  using enum Counting;
  using enum Quirk;
  const std::string field = "<guard<| tag>{kind=0}|ref tag{kind=1}|app tag{kind=2}>";
  const std::string key =
      "<no sense{key=0}|recovered error{key=1}|not ready{key=2}|medium error{key=3}|hardware error{key=4}|"
      "illegal request{key=5}|unit attention{key=6}|data protect{key=7}|aborted command{key=b}|"
      "miscompare{key=e}>";
  const std::string nvme_outcome = "{words}(sct {status_type:x} / sc {status:x})";
  const std::string qla_tuples =
      " cdb[{opcode:x}] lba[{position:x} {_:x}] blks[{blocks:x}] [Actual|Expected] "
      "Ref[{actual_ref:x}|{expected_ref:x}], App[{actual_app:x}|{expected_app:x}], Guard "
      "[{actual:x}|{expected:x}]";

  // clang-format off
  return {
      // Whose line it is, and what is known of the disks.
      {subject, "<sd|st|scsi> {host:d}:{channel:d}:{target:d}:{lun:d}: <[{device}] |><tag#{tag:d} {letter}|>"},
      {subject, "({device}:{words}{host:d}:{channel:d}:{target:d}:{lun:x}): "},
      {capacity, "{blocks:d} {value:d}-byte <logical blocks|hardware sectors>"},
      {protection, "Enabling DIF Type {value:d} protection"},
      {protection, "Enabling DIX T10-DIF"},
      {suppressed, "<scsi_io_completion<_action|>{kind=0}|<blk_|>print_req_error{kind=1}|blk_update_request{kind=1}|"
                   "nvme_log_err<or{kind=2}|_passthru{kind=3}>>: {value:d} callbacks suppressed"},

      // The command and its outcome.
      {blame, "<Host{key=5}|Target{key=b}> Data Integrity Failure"},
      {result, "Result: hostbyte="},
      {sense_key, "Sense Key : <" + key + "|0x{key:x}>"},
      {sense_information, "Info fld=0x{position:x}"},
      {sense_code, "Add<.|itional> Sense: <Logical block{asc=10} <guard{ascq=1}|application tag{ascq=2}|"
                   "reference tag{ascq=3}> check failed|Logical block protection{asc=10} <error on recover{ascq=4}|"
                   "method error{ascq=5}>|Invalid command operation code{asc=20}|Invalid field in cdb{asc=24}|>"},
      {sense_code, "ASC=0x{asc:x} ASCQ=0x{ascq:x}"},
      {sense_code, "SCSI sense: " + key + " asc:{asc:x},{ascq:x}"},
      {cam_cdb, ". CDB: {bytes}"},
      {cdb, "CDB: <<opcode|cdb[0]>={_:x}<<,|> sa={_:x}|><:|>|{words}({_:d})<:|>|>{bytes}"},
      {cdb, "CDB[00]:{bytes}"},
      {cdb_rest, "CDB[10]:{bytes}"},
      {nvme_status, "{device}: {words}({opcode:x})< @ LBA {position:d}, {blocks:d} blocks, " + nvme_outcome + "|, " +
                    nvme_outcome + "< MORE|>< DNR|> cdw10={position:x} cdw11={position_high:x} cdw12={value:x}>"},
      {block_error, "<protection{value=1}|I/O> error, dev {device}, sector {position:d}< op {opcode:x}:|>"},

      // The host's own checks.
      {check, "{device}: guard tag{kind=0} error at sector {position:d} (rcvd {actual:x}, want {expected:x})",
       "t10-pi", block_layer, sector_plus_index},
      {check, "{device}: ref tag{kind=1} error at location {position:d} (rcvd {actual:d})",
       "t10-pi", block_layer, sector_plus_index, guard_first},

      // Adapters.
      {check, "BLKGRD: " + field + " error in cmd {opcode:x} <lba|reftag> {position:x} blk cnt",
       "lpfc", adapter, first_block},
      {check, "BLKGRD: <LBA|reftag> {position:x} <grd{kind=0}|ref{kind=1}|app{kind=2}>_tag err<or|> "
              "{expected:x} != {actual:x}",
       "lpfc", adapter, first_block},
      {check, "DIF ERROR in cmd<:|> {opcode:x} <Type={_:x} |>lba<=| >{position:x} "
              "act ref tag={actual_ref:x}, exp <ref_tag|reftag>={expected_ref:x}, "
              "act app tag={actual_app:x}, exp app tag={expected_app:x}, act guard={actual:x}, exp guard={expected:x}",
       "QLogic", adapter, first_block},
      {check, field + " ERR:" + qla_tuples, "QLogic, in a target", adapter, first_block},
      {hint, "log_info(0x3112043b)", "mpt2sas or mpt3sas", adapter},
      {check, "PI error found type {kind:d} at sector 0x{position:x} expected {expected:x} vs actual {actual:x}",
       "isert, in a target", adapter, bad_block},
      {check, "PI error found type {kind:d} at sector {position:x} expected {expected:x} vs actual {actual:x}",
       "iser", adapter, sector_plus_index},
      {check, "PI error found type {kind:d} expected {expected:x} vs actual {actual:x}",
       "NVMe over RDMA", adapter},

      // Targets.
      {check, "DIFv1 checksum{kind=0} failed on sector {position:d} guard tag {actual:x} csum {expected:x}",
       "LIO", device},
      {check, "DIFv1 Type {_:d} reference{kind=1} failed on sector: {position:d} tag: {actual:x} "
              "<sector MSB|ei_lba>: {expected:x}",
       "LIO", device, bad_block, guard_first},
      {check, field + " check failed, expected {expected:x}, seeing {actual:x} (cmd {_:x} "
              "(op <{words}({_:d})|{words}>), <lba {position:d}, |>dev {device})",
       "SCST", device, bad_block, bytes_swapped},
      {check, field + " check failed, expected {expected:x}, seeing {actual:x}", "SCST", device, bad_block, bytes_swapped},
      {check, "GUARD{kind=0} check failed on sector {position:d}< rcvd {actual:x}, data {expected:x}|>",
       "scsi_debug", device},
      {check, "REF{kind=1} check failed on sector {position:d}", "scsi_debug", device, bad_block, guard_first},
      {check, "<CRC32C|RSCRC> mismatch{kind=4} - LBP< provided|>: {actual:x}, calculated< RSCRC|>: {expected:x}",
       "mhvtl", device},
      // For the guard alone, SPDK calls the stored value the expected one.
      {check, "Failed to compare Guard{kind=0}: LBA={position:d}, Expected={actual:x}, Actual={expected:x}",
       "SPDK", software},
      {check, "Failed to compare <Ref{kind=1}|App{kind=2}> Tag: LBA={position:d}, Expected={expected:x}, Actual={actual:x}",
       "SPDK", software},

      // The transports' digests.
      {check, "CRC32C DataDigest{kind=5} {actual:x} does not match computed {expected:x}", "LIO", receiver},
      {check, "<data{kind=5}|header{kind=6}> digest error: recv {actual:x} expected {expected:x}", "NVMe/TCP", receiver},
      {check, "rx hdr{kind=6} digest error {actual:x} calc {expected:x}", "tgtd", receiver},
  };
  // clang-format on
}

}  // namespace

std::span<const MessageForm> message_forms() {
  static const std::vector<MessageForm> forms = make_forms();
  return forms;
}

std::uint64_t Message::address() const {
  if (!values[Slot::host]) return values.device.empty() ? 0 : std::hash<std::string>()(values.device);
  std::uint64_t hash = UINT64_MAX;
  for (const Slot slot : {Slot::host, Slot::channel, Slot::target, Slot::lun})
    hash = mix_hash(hash, values[slot].value_or(0));
  return hash | 1U;
}

}  // namespace t10pi::hostlog

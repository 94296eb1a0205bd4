#include "causes/cause.h"

#include <array>

namespace t10pi::causes {
namespace {

// In the order of the enum.
constexpr auto table = std::to_array<CauseInfo>({
    {Cause::unknown, "unknown", "no known signature",
     "Capture at the other end of the path as well, to see where the data changes."},
    {Cause::constant_offset, "constant_offset", "reference tags off by a constant",
     "Compare the offset with the start of each partition and mapped device."},
    {Cause::split_io_seed, "split_io_seed", "reference tag advanced wrongly in split I/O",
     "Check the host's block layer: I/O that is small enough not to be split should pass."},
    {Cause::sector_units, "sector_units", "reference tags counted in 512-byte sectors",
     "The sender must count in logical blocks."},
    {Cause::constant_tag, "constant_tag", "the same reference tag in every interval",
     "Check the adapter's protection mode."},
    {Cause::tag_byte_order, "tag_byte_order", "reference tags in the wrong byte order",
     "The sender must write tags big-endian."},
    {Cause::misplaced_block, "misplaced_block", "a block that belongs to another LBA",
     "Check address mapping, caches and scatter-gather lists."},
    {Cause::foreign_tag_scheme, "foreign_tag_scheme", "written under another tag scheme",
     "Read with the writer's tags, or format the unit again, which erases it."},
    {Cause::bit_flip, "bit_flip", "one flipped bit", "Check memory, adapters and links on that side."},
    {Cause::ip_checksum, "ip_checksum", "an IP checksum in place of the CRC",
     "Check the adapter's guard type."},
    {Cause::byte_swapped, "byte_swapped", "CRC in the wrong byte order",
     "Check the byte order in which the sender stores the CRC."},
    {Cause::crc_parameters, "crc_parameters", "CRC with the wrong seed or inversion",
     "Check the parameters of the sender's CRC."},
    {Cause::guard_not_generated, "guard_not_generated", "guards left at zero",
     "Turn guard generation on, or use a protect code that skips the guard."},
    {Cause::shifted_pi, "shifted_pi", "data and PI out of step",
     "Check how the sender pairs its data and PI lists."},
    {Cause::unstable_page, "unstable_page", "a page changed after its guards were computed",
     "Turn stable pages on; if a later write of these blocks passes, the fabric is not at fault."},
    {Cause::stale_pi, "stale_pi", "old PI on unmapped blocks",
     "The target should return all-FFh tuples for unmapped blocks."},
    {Cause::changed_at_target, "changed_at_target", "changed since it was written",
     "Check the target's cache and media."},
    {Cause::transit_damage, "transit_damage", "damaged in transit or in the capture",
     "Check cables, optics and the capture device before anything else."},
    {Cause::zeroed_pi, "zeroed_pi", "PI of all zeros",
     "Check that PI is generated; if it was never initialised, write the range once or format again."},
    {Cause::wrong_layout, "wrong_layout", "PI not where the format puts it",
     "Check that both ends agree on the format, and rescan the device."},
    {Cause::other_tape_method, "other_tape_method", "CRC of the other tape method",
     "Make the application and the Control Data Protection mode page agree."},
    {Cause::missing_crc, "missing_crc", "blocks written without a CRC",
     "Turn logical block protection off, or have the application add the CRC."},
    {Cause::incomplete_escape, "incomplete_escape", "half of an escape",
     "Unwritten blocks must have all ones in the application tag, and on type 3 in the reference tag too; "
     "update the firmware, or write the range once."},
    {Cause::pi_ends_early, "pi_ends_early", "PI that ends before the data does",
     "Check how the sender maps its PI buffer; smaller transfers should pass."},
    {Cause::metadata_omitted, "metadata_omitted", "a guard that leaves out the metadata",
     "The sender must compute the guard over the data and all metadata ahead of the PI."},
});

}  // namespace

std::span<const CauseInfo> all_causes() { return table; }

const CauseInfo& info(Cause cause) { return table.at(static_cast<std::size_t>(cause)); }

}  // namespace t10pi::causes

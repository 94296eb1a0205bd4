#include "transport/iscsi/digest_faults.h"

#include <fmt/core.h>

#include <algorithm>
#include <bit>

namespace t10pi::transport::iscsi {
namespace {

constexpr std::size_t most_unexplained_digests = 16;
constexpr std::uint64_t most_bits_tried = std::uint64_t{1} << 28U;  // In a capture; about half a second.

std::string_view role_of_sender(const Header& header) {
  return header.from_initiator() ? "initiator" : "target";
}

std::string both_values(std::string_view part, const Header& header, Digest digest) {
  return fmt::format("The {} sent an iSCSI {} digest of {:#010x} where the bytes give {:#010x}. ",
                     role_of_sender(header), part, digest.carried, digest.computed);
}

// Damage on the way gives none of these values.
std::optional<std::string> senders_mistake(const Header& header, Digest digest) {
  std::string_view mistake;
  if (digest.carried == 0) mistake = "is the digest of no bytes";
  if (digest.carried == ~0U) mistake = "is the CRC's initial value";
  if (digest.carried == ~digest.computed) mistake = "lacks the CRC's final inversion";
  if (digest.carried == __builtin_bswap32(digest.computed)) mistake = "has its bytes in reverse order";
  if (mistake.empty()) return std::nullopt;
  return fmt::format("That value {}, so the {} is at fault, not the link.", mistake, role_of_sender(header));
}

constexpr std::string_view flipped_bit_advice =
    "One flipped bit explains it, which points to the link or to memory on the way.";

}  // namespace

Warning DigestFaults::bad_header(const Header& header, Digest digest, Moment seen) {
  std::string why = "Either the header changed on the way, or its sender computes digests wrongly.";
  if (const auto mistake = senders_mistake(header, digest)) {
    why = *mistake;
  } else if (is_one_flipped_bit(digest, header_size + header.ahs_length())) {
    why = flipped_bit_advice;
  }
  return {WarningKind::header_digest, seen, both_values("header", header, digest) + why};
}

Warning DigestFaults::bad_data(const Header& header, Digest digest, Moment seen) {
  Warning fault{WarningKind::data_digest, seen, both_values("data", header, digest)};
  if (const auto mistake = senders_mistake(header, digest)) {
    fault.message += *mistake;
    return fault;
  }
  if (is_one_flipped_bit(digest, header.padded_data_length())) {
    fault.message += flipped_bit_advice;
    return fault;
  }
  fault.message +=
      fmt::format("Either the {} changed the data after making the digest{}, or it changed on the link.",
                  role_of_sender(header), header.from_initiator() ? ", as without stable pages" : "");
  if (unexplained_.size() == most_unexplained_digests) unexplained_.erase(unexplained_.begin());
  unexplained_.push_back({digest.computed, header.data_length(), header.from_initiator(), seen.frame});
  return fault;
}

std::optional<Warning> DigestFaults::good_data(const Header& header, Digest digest, Moment seen) {
  const auto same = std::ranges::find_if(unexplained_, [&](const Failed& each) {
    return each.computed == digest.computed && each.length == header.data_length() &&
           each.from_initiator == header.from_initiator();
  });
  if (same == unexplained_.end()) return std::nullopt;
  const FrameNumber failed_in = same->frame;
  unexplained_.erase(same);
  return Warning{
      WarningKind::data_digest, seen,
      fmt::format(
          "The bytes whose digest failed in frame {} pass when sent again, so the link did not change "
          "them: the {} had made its digest of other data.{}",
          failed_in, role_of_sender(header),
          header.from_initiator() ? " Its pages must stay stable while they are being written." : "")};
}

// A flipped bit changes a CRC by an amount that depends only on how far from the end it lies.
bool DigestFaults::is_one_flipped_bit(Digest digest, std::uint64_t length) {
  constexpr std::uint32_t reflected_polynomial = 0x82F63B78;
  const std::uint32_t syndrome = digest.carried ^ digest.computed;
  if (std::has_single_bit(syndrome)) return true;
  if (bits_tried_ > most_bits_tried) return false;
  bits_tried_ += 8 * length;
  std::uint32_t change = 1;
  for (std::uint64_t distance = 0; distance < 8 * length; ++distance) {
    change = change >> 1U ^ ((change & 1U) != 0 ? reflected_polynomial : 0);
    if (change == syndrome) return true;
  }
  return false;
}

}  // namespace t10pi::transport::iscsi

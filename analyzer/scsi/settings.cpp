#include "scsi/settings.h"

namespace t10pi::scsi {
namespace {

template <typename Flag>
void update(Flag& flag, const Discovery& found, FactKind kind) {
  if (const auto value = found.find(kind)) flag = *value != 0;
}

}  // namespace

void DeviceChecks::learn(const Discovery& found) {
  update(guard, found, FactKind::grd_chk);
  update(app_tag, found, FactKind::app_chk);
  update(ref_tag, found, FactKind::ref_chk);
  update(honours_write_escapes, found, FactKind::no_pi_chk);
  update(allows_intervals, found, FactKind::p_i_i_sup);
  if (const auto code = found.find(FactKind::spt)) supported_types = code;
}

void ControlSettings::learn(const Discovery& found) {
  update(ato, found, FactKind::ato);
  update(atmpe, found, FactKind::atmpe);
  update(rwwp, found, FactKind::rwwp);
  update(dpicz, found, FactKind::dpicz);
  if (found.app_tag_ranges)
    app_tag_ranges = std::make_shared<std::vector<pi::AppTagRange>>(*found.app_tag_ranges);
}

std::optional<BlockProtection> BlockProtection::from(const Discovery& found) {
  const auto code = found.find(FactKind::lbp_method);
  if (code == 0U) return BlockProtection{};
  if (!found.find(FactKind::lbp_w)) return std::nullopt;

  BlockProtection page{.method = pi::TapeMethod::vendor, .method_code = static_cast<std::uint8_t>(*code)};
  if (code == 1U) page.method = pi::TapeMethod::rs_crc;
  if (code == 2U) page.method = pi::TapeMethod::crc32c;
  page.switches = {found.find(FactKind::lbp_r) == 1U, found.find(FactKind::lbp_w) == 1U,
                   found.find(FactKind::rbdp) == 1U};
  return page;
}

std::string BlockProtection::problem(const Discovery& found) {
  const auto code = found.find(FactKind::lbp_method);
  const auto length = found.find(FactKind::lbp_length);
  const bool any_switch = found.find(FactKind::lbp_w) == 1U || found.find(FactKind::lbp_r) == 1U ||
                          found.find(FactKind::rbdp) == 1U;
  if (code == 0U && any_switch) return "with method 0, LBP_W, LBP_R and RBDP must be clear";
  if ((code == 1U || code == 2U) && length && length != pi::tape_crc_size)
    return "method " + std::to_string(*code) + " has a length of 4, not " + std::to_string(*length);
  return {};
}

}  // namespace t10pi::scsi

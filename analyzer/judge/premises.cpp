#include "judge/premises.h"

#include <bit>

namespace t10pi::judge {
namespace {

template <typename... Each>
constexpr unsigned set_of(Each... premises) {
  return (0U | ... | (1U << static_cast<unsigned>(premises)));
}

struct Grounds {
  unsigned dropped_without = 0;
  unsigned lowered_without = 0;
};

constexpr unsigned as_captured = set_of(Premise::own_bytes, Premise::as_sent);
constexpr unsigned complete = as_captured | set_of(Premise::nothing_lost);

constexpr Grounds grounds_of(Claim claim) {
  switch (claim) {
    case Claim::reply: return {as_captured};
    case Claim::violation: return {0, as_captured | set_of(Premise::format_current)};
    case Claim::effect: return {complete};
    case Claim::accepted_bad_data: return {complete | set_of(Premise::all_checked, Premise::settings_shown)};
    case Claim::rejected_good_data: return {0, complete | set_of(Premise::all_checked)};
    case Claim::read_differs: return {complete | set_of(Premise::in_order)};
    case Claim::stale_read: return {complete | set_of(Premise::in_order), set_of(Premise::sole_author)};
  }
  return {};
}

}  // namespace

void Premises::doubt(Premise premise, std::string_view why) {
  if ((doubted_ & set_of(premise)) == 0) reasons_.at(static_cast<std::size_t>(premise)) = why;
  doubted_ |= set_of(premise);
}

Ruling Premises::weigh(Claim claim) const {
  const Grounds grounds = grounds_of(claim);
  const auto first_reason = [this](unsigned premises) {
    return reasons_.at(static_cast<std::size_t>(std::countr_zero(doubted_ & premises)));
  };
  if ((doubted_ & grounds.dropped_without) != 0)
    return {Ruling::Kind::drop, first_reason(grounds.dropped_without)};
  if ((doubted_ & grounds.lowered_without) != 0)
    return {Ruling::Kind::lower, first_reason(grounds.lowered_without)};
  return {};
}

}  // namespace t10pi::judge

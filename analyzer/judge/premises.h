#pragma once

#include <array>
#include <cstdint>
#include <string_view>

// An accusation needs proof. Every claim rests on premises, and this is the one place that weighs them.
namespace t10pi::judge {

enum class Premise : std::uint8_t {
  own_bytes,       // The data and the status are this command's.
  nothing_lost,    // No frames are missing between the command and its status.
  as_sent,         // No digest or CRC of the transport failed over them.
  all_checked,     // Every interval that was sent was checked.
  format_current,  // Nothing suggests that the format or settings have changed unseen.
  settings_shown,  // The device itself showed the format or settings.
  in_order,        // All that happened before this command has been seen to happen.
  sole_author,     // Nobody else can have written.
};
inline constexpr std::size_t premise_count = 8;

enum class Claim : std::uint8_t {
  reply,      // The device answered this command so.
  violation,  // Lowered, it blames nobody for having accepted the command.
  effect,     // The command did to the blocks what its reply says.
  accepted_bad_data,
  rejected_good_data,  // Lowered, it is the device's own report.
  read_differs,
  stale_read,  // Lowered, it is read_differs.
};

struct Ruling {
  enum class Kind : std::uint8_t { claim, lower, drop };

  Kind kind = Kind::claim;
  std::string_view doubt;  // Why it is not claimed, as a clause.
};

// How far the capture bears out each premise: it holds until there is a reason to doubt it.
class Premises {
 public:
  // `why` is a clause in static storage. The first reason stands.
  void doubt(Premise premise, std::string_view why);
  void doubt_if(bool condition, Premise premise, std::string_view why) {
    if (condition) doubt(premise, why);
  }

  [[nodiscard]] Ruling weigh(Claim claim) const;
  [[nodiscard]] bool bear_out(Claim claim) const {
    return doubted_ == 0 || weigh(claim).kind == Ruling::Kind::claim;
  }

 private:
  unsigned doubted_ = 0;
  std::array<std::string_view, premise_count> reasons_;
};

}  // namespace t10pi::judge

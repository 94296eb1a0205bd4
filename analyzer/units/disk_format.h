#pragma once

#include <functional>
#include <optional>
#include <string_view>

#include "block/reply.h"
#include "events/unit.h"
#include "units/format_inference.h"

namespace t10pi::units {

// A format that the capture showed, and where.
struct ObservedFormat {
  pi::Format format;
  FrameNumber frame = 0;
  std::string_view basis;
};

// The length of one block on the wire, where a command's transfer length tells it.
using WireBlock = std::optional<std::uint64_t>;

// What one command with PI has to say about the format.
struct Testimony {
  const block::Request& request;
  const block::Reply& reply;
  WireBlock wire_block;
  bool moved_all = false;   // The device reported no residual.
  bool is_trusted = false;  // Its data and status are as they were sent.
  FrameNumber frame = 0;
  std::function<std::optional<check::Probe>(std::span<const pi::Layout>)> best_probe;
};

// A disk's format. Field by field, the user's word comes first, then what the capture showed, then inference.
class DiskFormat {
 public:
  struct Learned {
    ObservedFormat observed;
    FormatInference inference;
  };
  enum class Fit : std::uint8_t { unproven, verifies, refuted };

  // With `has_metadata`, as in NVMe, the shape of the tuple must be learned too.
  DiskFormat(const pi::Format& user, bool has_metadata)
      : user_(has_metadata ? user : user.without_tuple()), has_metadata_(has_metadata) {}

  [[nodiscard]] const pi::Format& user() const { return user_; }
  [[nodiscard]] const Learned& learned() const { return learned_; }
  [[nodiscard]] const ObservedFormat& observed() const { return learned_.observed; }
  [[nodiscard]] pi::Format declared() const { return user_.or_else(observed().format); }
  [[nodiscard]] pi::Format known() const;
  // With part of the format given, the transfer length may leave no choice for the rest.
  [[nodiscard]] pi::Format for_transfer(WireBlock wire_block) const;
  [[nodiscard]] std::vector<pi::Layout> layouts_for(std::uint64_t wire_block, const pi::Format& known) const;
  // A unit of this format, with how sure that is.
  [[nodiscard]] events::Unit describe(const pi::Format& format, FrameNumber now) const;
  // Changes whenever the format may have.
  [[nodiscard]] std::uint64_t generation() const { return generation_; }

  [[nodiscard]] bool is_settled(const pi::Format& format) const;
  [[nodiscard]] bool suggests_another_layout(WireBlock wire_block, const pi::Layout& layout) const;
  // Such a command must show its data and status before it can be checked.
  [[nodiscard]] bool is_questioned_by(const block::Request& request, WireBlock wire_block,
                                      const pi::Format& format) const;

  void observe(ObservedFormat shown);
  void forget();
  // It stays the default, until a command either bears it out or contradicts it.
  void doubt() { is_doubted_ = !user_.type && known().type; }
  [[nodiscard]] bool is_doubted() const { return is_doubted_; }
  // The device failed a reference tag, so it has some to check.
  void note_failed_ref_tag(const block::Request& request);
  void restore(const Learned& earlier) { learned_ = earlier; }
  // The format may have changed without the capture showing it. The caller forgets one that is refuted.
  Fit reconsider(const Testimony& testimony);
  // False if the testimony was of no use.
  bool weigh(const Testimony& testimony);
  void weigh_tags(const block::Request& request, check::TagTally::Vote vote) {
    learned_.inference.weigh_type(request, vote);
  }
  void conclude() { learned_.inference.conclude(); }

 private:
  [[nodiscard]] bool contradicts_inferred_type(const block::Request& request) const;
  [[nodiscard]] pi::Format completed(pi::Format format) const;
  [[nodiscard]] std::optional<check::Probe> best_fit(const Testimony& testimony,
                                                     const pi::Format& known) const;
  [[nodiscard]] bool is_refuted_by(const Testimony& testimony);
  void forget_inference();

  pi::Format user_;
  bool has_metadata_;
  Learned learned_;
  bool is_doubted_ = false;
  FrameNumber inferred_in_ = 0;
  std::uint64_t generation_ = 0;
};

}  // namespace t10pi::units

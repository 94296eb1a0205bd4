#pragma once

#include <optional>
#include <span>
#include <vector>

#include "history.h"
#include "outline.h"

namespace t10pi::plugin {

// Decides what one frame shows, and gathers it under one heading for each command.
class FrameDescriber {
 public:
  // `ended` receives the commands whose result the frame shows.
  FrameDescriber(const History& history, FrameNumber frame, Bytes bytes, Outline& outline,
                 std::vector<const CommandRecord*>& ended)
      : history_(history), frame_(frame), bytes_(bytes), root_(outline), ended_(ended) {}

  void describe(const Entry& entry) { describe(entry, frame_); }
  void describe(const LateEvent& event);
  void finish();

 private:
  struct Section {
    const CommandRecord* record;
    Node node;
    std::optional<events::Direction> direction;
    bool needs_diagnoses = false;
  };

  void describe(const Entry& entry, FrameNumber home);
  void add_data(const CommandRecord& record, events::Direction direction, Piece piece);
  void add_interval(const CommandRecord& record, const KeptInterval& interval, std::optional<Piece> piece);
  void add_end(const CommandRecord& record, FrameNumber home);
  Section& section(const CommandRecord& record);
  Node data_node(const CommandRecord& record, events::Direction direction);
  void close_section();
  void link_home(Node node, FrameNumber home) const;
  [[nodiscard]] bool wants(Detail detail) const { return root_.outline().detail >= detail; }

  const History& history_;
  FrameNumber frame_;
  Bytes bytes_;
  Node root_;
  std::vector<const CommandRecord*>& ended_;
  std::optional<Section> section_;
  std::uint64_t omitted_ = 0;
};

}  // namespace t10pi::plugin

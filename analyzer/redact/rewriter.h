#pragma once

#include "redact/preview.h"
#include "redact/proof.h"
#include "redact/removed.h"
#include "redact/traffic/traffic.h"

namespace t10pi::redact {

// The second reading: decides what of each command may be kept, and has it sent.
class Rewriter final : public Audience {
 public:
  Rewriter(Preview& preview, Proof& proof, scan::FrameSink& frames);

  [[nodiscard]] Removed removed() const;

 private:
  void on_start(events::CommandNumber number, const transport::CommandStart& start) override;
  void on_end(const Carriage& carriage, const transport::CommandEnd& end, scan::WholeCommand& whole,
              bool judged) override;
  void on_attention(const transport::Nexus& nexus, Lun lun, Bytes sense) override;
  void on_unseen_commands(std::uint64_t data_bytes) override;
  void on_logout(std::uint64_t nexus, Moment when) override;
  void on_judged(const scan::WholeCommand& whole, bool /*late*/) override { proof_.expect(whole.command); }

  void replace_data(const Request& request, const transport::CommandEnd& end, const scan::WholeCommand& whole,
                    Direction direction, Payload& payload);
  bool sift_fields(const Request& request, const transport::CommandEnd& end, const scan::WholeCommand& whole,
                   Direction direction, Payload& payload);

  Preview& preview_;
  Proof& proof_;
  Secret secret_;
  Pseudonyms names_{secret_};
  Traffic traffic_;
  std::map<events::CommandNumber, Traffic::OpenCommand> open_;
  Removed removed_;
};

}  // namespace t10pi::redact

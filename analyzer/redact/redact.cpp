#include "redact/redact.h"

#include "capture/file_source.h"
#include "capture/writer.h"
#include "redact/rewriter.h"
#include "scan/extract.h"
#include "scan/rereadable.h"

namespace t10pi::redact {
namespace {

constexpr const char* interrupted = "interrupted; nothing was written";

// Runs the original through an engine into the sink, and shows each frame afterwards.
using Reading =
    std::function<scan::Outcome(const engine::Options&, events::Sink&, std::function<bool(const Frame&)>)>;

class NewCapture final : public scan::FrameSink {
 public:
  NewCapture(capture::OutputFile& file, const std::set<LinkType>& links, Proof& proof)
      : writer_(file, {links.begin(), links.end()}), links_(links), proof_(proof) {}

  void add(Nanoseconds time, LinkType link, Buffer bytes, std::uint32_t cut_off) override {
    if (!links_.contains(link)) return;  // The original has grown since the first reading.
    const Frame frame{++frames, time, link, bytes, static_cast<std::uint32_t>(bytes.size()) + cut_off};
    writer_.write(frame);
    proof_.feed(frame);
  }

  std::uint64_t frames = 0;

 private:
  capture::CaptureWriter writer_;
  const std::set<LinkType>& links_;
  Proof& proof_;
};

scan::Outcome listen(const Reading& read, engine::Options options, Audience& audience, bool keeps_bytes,
                     const capture::OutputFile& output) {
  options.details = true;
  Tap tap(audience, keeps_bytes);
  scan::Outcome outcome = read(options, tap.sink(), [&](const Frame& frame) {
    tap.feed(frame);
    return !output.error();
  });
  tap.finish();
  if (outcome.stopped) outcome.error = interrupted;
  return outcome;
}

Result rewrite(const Reading& read, const engine::Options& options, const scan::Input& input,
               capture::OutputFile& output) {
  Preview preview;
  const scan::Outcome first = listen(read, options, preview, false, output);
  if (first.error) return {.error = first.error};
  if (first.totals.commands == 0)
    return {.error = capture::about_input(input.paths.front(),
                                          "it holds no storage commands, so nothing would be left")};

  Proof proof(options);
  NewCapture frames(output, preview.links, proof);
  Rewriter rewriter(preview, proof, frames);
  const scan::Outcome second = listen(read, options, rewriter, true, output);
  if (second.error) return {.error = second.error};
  proof.finish();

  Result result{.frames = frames.frames,
                .commands = second.totals.commands,
                .reproduces = proof.changed == 0,
                .changed = proof.changed,
                .first_changed = proof.first_changed,
                .removed = rewriter.removed(),
                .was_cut_short = preview.was_cut_short,
                .error = output.commit()};
  result.removed.frames = second.totals.packets;
  result.removed.unread_frames = second.totals.unread_frames;
  return result;
}

}  // namespace

Result redact(const scan::Input& input, const engine::Options& options, const std::string& output_path,
              const scan::Control& control) {
  capture::OutputFile output(output_path, input.paths);
  if (output.error()) return {.error = output.error()};
  const scan::Rereadable original(input, control);
  return rewrite(std::bind_front(&scan::Rereadable::run, &original), options, input, output);
}

Result extract(const scan::Input& input, const engine::Options& options, scan::CommandChoice choice,
               const std::string& output_path, const scan::Control& control) {
  capture::OutputFile output(output_path, input.paths);
  if (output.error()) return {.error = output.error()};
  const scan::Cutting cutting = scan::cut(input, options, choice, control);
  if (cutting.result.error) return {.error = cutting.result.error};

  const Reading read = [&](const engine::Options& own, events::Sink& sink,
                           const std::function<bool(const Frame&)>& after_frame) {
    engine::Engine engine(own, sink);
    for (const Frame& frame : cutting.excerpt.frames()) {
      engine.feed(frame);
      if (!after_frame(frame)) break;
    }
    engine.finish();
    return scan::Outcome{.totals = engine.totals(), .stopped = control.stop != nullptr && *control.stop};
  };
  Result result = rewrite(read, options, input, output);
  result.number = cutting.result.number;
  result.reproduces = result.reproduces && cutting.result.reproduces;
  return result;
}

}  // namespace t10pi::redact

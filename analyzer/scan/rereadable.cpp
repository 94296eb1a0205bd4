#include "scan/rereadable.h"

#include "capture/file_source.h"
#include "capture/read_file.h"

namespace t10pi::scan {

Rereadable::Rereadable(const Input& input, const Control& control)
    : original_(input), control_(control), files_(input) {
  const auto check_stop = [&](bool /*silent*/) {
    if (control.stop != nullptr && *control.stop) throw capture::Stopped();
  };
  for (std::string& path : files_.paths) {
    if (capture::regular_file_size(path)) continue;
    try {
      capture::FileSource pipe(path, check_stop);
      capture::Spool& copy = copies_.emplace_back();
      capture::copy_capture(pipe, copy);
      path = copy.path();
    } catch (const capture::Stopped&) {
      copying_.stopped = true;
      return;
    } catch (const capture::ReadError& failure) {
      copying_.error = capture::about_input(path, failure.what());
      return;
    }
  }
}

Outcome Rereadable::run(const engine::Options& options, events::Sink& sink,
                        std::function<bool(const Frame&)> after_frame) const {
  if (trouble()) return copying_;
  Outcome outcome =
      scan::run(files_, options, sink, {control_.stop, control_.on_progress, std::move(after_frame)});
  outcome.error = renamed(std::move(outcome.error));
  return outcome;
}

std::optional<Outcome> Rereadable::trouble() const {
  return copying_.stopped || copying_.error ? std::optional(copying_) : std::nullopt;
}

std::optional<std::string> Rereadable::renamed(std::optional<std::string> error) const {
  for (std::size_t part = 0; error && part < files_.paths.size(); ++part) {
    const std::string prefix = capture::about_input(files_.paths[part], "");
    if (error->starts_with(prefix))
      return capture::about_input(original_.paths[part], error->substr(prefix.size()));
  }
  return error;
}

}  // namespace t10pi::scan

#include "cli/output.h"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <filesystem>

#include "capture/output_file.h"
#include "cli/terminal.h"

namespace t10pi::cli {
namespace {

constexpr std::size_t narrowest = 60;
constexpr std::size_t widest = 110;  // Longer lines of prose are hard to read.

enum class Colour : std::uint8_t { automatic, always, never };

report::TextStyle style_for(const std::string& path, const Arguments& arguments) {
  const std::optional<std::size_t> width = path == "-" ? terminal_width(STDOUT_FILENO) : std::nullopt;
  const char* const no_colour = std::getenv("NO_COLOR");
  report::TextStyle style{.verbose = arguments.has("--verbose")};
  const auto colour = static_cast<Colour>(arguments.choice("--color", {"auto", "always", "never"}));
  if (width) style.width = std::clamp(*width, narrowest, widest);
  style.colour = colour == Colour::always ||
                 (colour == Colour::automatic && width && (no_colour == nullptr || *no_colour == '\0'));
  return style;
}

}  // namespace

// Standard output is written directly, so that a flush reaches the reader and a failure keeps its errno.
class Output::Buffer : public std::streambuf {
 public:
  Buffer(const std::string& path, const std::vector<std::string>& inputs)
      : file_(path, inputs), direct_(path == "-") {
    if (file_.error()) throw Trouble(*file_.error());
    setp(pending_.data(), pending_.data() + pending_.size());
  }

  [[nodiscard]] int direct_error() const { return direct_error_; }

  std::optional<std::string> commit() {
    sync();
    if (direct_error_ != 0)
      return std::string("cannot write standard output: ") + std::strerror(direct_error_);
    return file_.commit();
  }

 private:
  int sync() override {
    std::string_view text(pbase(), pptr());
    setp(pbase(), epptr());
    if (!direct_) file_.write(text);
    while (direct_ && !text.empty() && direct_error_ == 0) {
      const ssize_t written = ::write(STDOUT_FILENO, text.data(), text.size());
      if (written >= 0) {
        text.remove_prefix(static_cast<std::size_t>(written));
      } else if (errno != EINTR) {
        direct_error_ = errno;
      }
    }
    return direct_error_ != 0 || file_.error() ? -1 : 0;
  }

  int_type overflow(int_type next) override {
    if (sync() != 0) return traits_type::eof();
    return next == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(next));
  }

  capture::OutputFile file_;
  bool direct_;
  int direct_error_ = 0;
  std::array<char, 65536> pending_{};
};

Output::Output(const std::string& path, const Arguments& arguments)
    : style_(style_for(path, arguments)),
      standard_(path == "-"),
      buffer_(std::make_unique<Buffer>(path, arguments.inputs)),
      stream_(buffer_.get()) {}

Output::Output(const Arguments& arguments) : Output(arguments.path("--output").value_or("-"), arguments) {}

Output::~Output() = default;

void Output::show_rows_at_once() {
  if (standard_ && isatty(STDOUT_FILENO) != 0) stream_ << std::unitbuf;
}

bool Output::reader_left() {
  stream_.flush();
  return buffer_->direct_error() == EPIPE;
}

void Output::finish() {
  if (const std::optional<std::string> error = buffer_->commit()) throw Trouble(*error);
}

bool same_destination(const std::string& first, const std::string& second) {
  const auto resolved = [](const std::string& path) {
    std::error_code unresolved;
    const std::filesystem::path absolute =
        std::filesystem::absolute(path == "-" ? "/dev/stdout" : path, unresolved);
    const std::filesystem::path canonical = std::filesystem::weakly_canonical(absolute, unresolved);
    return unresolved ? absolute : canonical;
  };
  return resolved(first) == resolved(second) && resolved(first) != "/dev/null";
}

}  // namespace t10pi::cli

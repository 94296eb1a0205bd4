#include <QApplication>
#include <QCommandLineParser>
#include <QRegularExpression>
#include <algorithm>
#include <iostream>

#include "report/safe_text.h"
#include "state/settings.h"
#include "style/text.h"
#include "style/theme.h"
#include "window/main_window.h"

namespace t10pi::gui {
namespace {

constexpr int trouble = 2;  // As the command line's status for wrong usage or an unreadable input.

struct Request {
  QStringList files;
  bool pair = false;
  bool compare_data = false;
  std::optional<dump::Input> dump;
  std::optional<QString> screenshot;
  std::optional<Theme> theme;
  QSize size;
};

int complain(const QString& message) {
  std::cerr << "t10pi-gui: " << report::safe_text(message.toStdString()) << '\n';
  return trouble;
}

// Returns what is wrong.
std::optional<QString> take_inputs(const QCommandLineParser& parser, Request& request) {
  request.files = parser.positionalArguments();
  request.pair = parser.isSet("compare");
  request.compare_data = parser.isSet("compare-data");
  if (request.pair && request.files.size() != 2) return "--compare takes two captures.";
  if (!parser.isSet("blocks") && !parser.isSet("pi-file") && !parser.isSet("first-lba")) return std::nullopt;
  if (request.files.size() != 1) return "--blocks, --pi-file and --first-lba take one dump.";
  request.dump = dump::Input{file_path(request.files.front()), file_path(parser.value("pi-file")),
                             parse_number(parser.value("first-lba"))};
  if (parser.isSet("first-lba") && !request.dump->first_lba) return "--first-lba takes a number.";
  return std::nullopt;
}

// Returns the exit status if there is nothing more to do.
std::optional<int> parse(const QStringList& arguments, Request& request) {
  QCommandLineParser parser;
  parser.setApplicationDescription(
      "Shows when and where the protection information in a capture went wrong.");
  parser.addPositionalArgument(
      "CAPTURE", "A capture file, the consecutive parts of one, a block dump, or - for standard input.",
      "[CAPTURE...]");
  parser.addOptions(
      {{"compare", "Show what differs between two captures of the same traffic."},
       {"compare-data", "Also compare reads with earlier writes where there is no PI."},
       {"blocks", "Read the file as a dump of raw blocks. Most dumps are recognised without this."},
       {"pi-file", "The file with the dump's PI, if that does not follow each block.", "FILE"},
       {"first-lba", "The address of the dump's first block.", "N"},
       {"screenshot", "Load the capture, select the first finding, save the window as a PNG file and exit.",
        "FILE"},
       {"size", "The size of the window, such as 1280x720.", "WxH"},
       {"theme", "light, dark or system.", "THEME"},
       {{"h", "help"}, "Show this help."},
       {"version", "Show the version."}});
  if (!parser.parse(arguments)) return complain(parser.errorText() + " Try --help.");
  if (parser.isSet("help") || parser.isSet("version")) {
    std::cout << (parser.isSet("help") ? parser.helpText().toStdString() : "t10pi-gui " T10PI_VERSION "\n");
    return 0;
  }
  if (const std::optional<QString> problem = take_inputs(parser, request)) return complain(*problem);
  if (parser.isSet("screenshot")) request.screenshot = parser.value("screenshot");
  request.theme = theme_named(parser.value("theme"));
  if (parser.isSet("theme") && !request.theme) return complain("--theme takes light, dark or system.");
  if (parser.isSet("size")) {
    const auto match =
        QRegularExpression("^([1-9][0-9]{2,3})x([1-9][0-9]{2,3})$").match(parser.value("size"));
    if (!match.hasMatch())
      return complain("--size takes a width and a height from 100 to 9999, such as 1280x720.");
    request.size = {match.captured(1).toInt(), match.captured(2).toInt()};
  }
  return std::nullopt;
}

int take_screenshot(MainWindow& window, const Session& session, const Request& request) {
  while (session.loading() || session.reading_back() || session.pair().comparing())
    QApplication::processEvents(QEventLoop::WaitForMoreEvents);
  // Each pass lets one more level of nested layouts settle.
  for (int pass = 0; pass < 5; ++pass) QApplication::processEvents();
  if (const auto unsaved =
          save_png(window.grab().toImage(), file_path(*request.screenshot),
                   request.pair ? file_paths(request.files) : session.source().input.paths)) {
    return complain(text(*unsaved));
  }
  const auto& error = request.pair ? session.pair().result()->error : session.capture()->report.error;
  if (error) return complain(text(*error));
  return session.failure().isEmpty() ? 0 : complain(session.failure());
}

int run(int argc, char** argv) {
  // Without a display Qt would abort; help and screenshots need none.
  const bool headless = std::ranges::all_of(std::array{"QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"},
                                            qEnvironmentVariableIsEmpty);
  if (headless) qputenv("QT_QPA_PLATFORM", "offscreen");
  // The offscreen platform remarks on every window that it has no window manager.
  qInstallMessageHandler(
      [](QtMsgType /*type*/, const QMessageLogContext& /*context*/, const QString& message) {
        if (!message.startsWith("This plugin does not support")) std::cerr << message.toStdString() << '\n';
      });
  const QApplication application(argc, argv);
  QApplication::setApplicationName("t10pi-gui");
  QApplication::setApplicationVersion(T10PI_VERSION);
  QApplication::setDesktopFileName("t10pi-gui");

  Request request;
  if (const std::optional<int> status = parse(QApplication::arguments(), request)) return *status;
  if (headless && !request.screenshot && QApplication::platformName() == "offscreen") {
    return complain("there is no display. Use --screenshot FILE, or \"t10pi check\" for a report.");
  }

  // A screenshot is the same on every desk, and leaves no trace.
  Settings settings = request.screenshot ? Settings() : Settings(Settings::default_path());
  apply_theme(
      request.theme.value_or(theme_named(settings.value("view/theme").toString()).value_or(Theme::system)));
  Session session;
  session.set_compare_data(request.compare_data);
  MainWindow window(session, settings);
  if (request.screenshot) window.resize(1440, 860);
  if (request.size.isValid()) window.resize(request.size);
  if (request.pair) {
    session.open_pair({file_paths({request.files[0]})}, {file_paths({request.files[1]})});
  } else if (request.dump) {
    session.open(Source::of(*request.dump));
  } else if (!request.files.isEmpty()) {
    window.open(request.files);
  }
  window.show();
  return request.screenshot ? take_screenshot(window, session, request) : QApplication::exec();
}

}  // namespace
}  // namespace t10pi::gui

int main(int argc, char** argv) { return t10pi::gui::run(argc, argv); }

#pragma once

#include <QString>

// What the details pane says, as HTML. Each uses the readback if there is one, and else what the store knows.
namespace t10pi::gui {

class Session;

// Links name other commands by number.
QString describe_command(const Session& session);
QString describe_unit(const Session& session);
QString describe_interval(const Session& session);

}  // namespace t10pi::gui

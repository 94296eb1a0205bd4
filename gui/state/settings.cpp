#include "state/settings.h"

#include <QSettings>
#include <QStandardPaths>

namespace t10pi::gui {
namespace {

constexpr int most_recent = 8;

QString recent_key(qsizetype position) { return QString("recent/%1").arg(position + 1); }

}  // namespace

Settings::Settings() = default;

Settings::Settings(const QString& path) : file_(std::make_unique<QSettings>(path, QSettings::IniFormat)) {
  if (file_->value("version").toInt() > version) file_.reset();
}

Settings::~Settings() = default;

QString Settings::default_path() {
  return QStandardPaths::writableLocation(QStandardPaths::GenericConfigLocation) + "/t10pi/t10pi-gui.conf";
}

QVariant Settings::value(const QString& key, const QVariant& otherwise) const {
  return file_ ? file_->value(key, otherwise) : otherwise;
}

void Settings::set(const QString& key, const QVariant& value) {
  if (!file_) return;
  file_->setValue("version", version);
  file_->setValue(key, value);
}

QList<QStringList> Settings::recent() const {
  QList<QStringList> captures;
  for (int position = 0; position < most_recent; ++position) {
    const QStringList files = value(recent_key(position)).toStringList();
    if (!files.isEmpty()) captures << files;
  }
  return captures;
}

void Settings::add_recent(const QStringList& files) {
  QList<QStringList> captures = recent();
  captures.removeAll(files);
  captures.prepend(files);
  for (qsizetype position = 0; position < captures.size() && position < most_recent; ++position) {
    set(recent_key(position), captures[position]);
  }
}

void Settings::clear_recent() {
  if (file_) file_->remove("recent");
}

}  // namespace t10pi::gui

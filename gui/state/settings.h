#pragma once

#include <QStringList>
#include <QVariant>
#include <memory>

class QSettings;

namespace t10pi::gui {

// What is remembered between runs.
class Settings {
 public:
  static constexpr int version = 1;

  // Remembers nothing.
  Settings();
  // A file of a later version is neither read nor written.
  explicit Settings(const QString& path);
  ~Settings();
  static QString default_path();

  [[nodiscard]] QVariant value(const QString& key, const QVariant& otherwise = {}) const;
  void set(const QString& key, const QVariant& value);

  // Each capture is a list of files. The latest comes first.
  [[nodiscard]] QList<QStringList> recent() const;
  void add_recent(const QStringList& files);
  void clear_recent();

 private:
  std::unique_ptr<QSettings> file_;
};

}  // namespace t10pi::gui

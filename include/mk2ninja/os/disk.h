#pragma once

#include <optional>
#include <string>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// The files of a project, as evaluation, the check and the executor see them. Our own files, the
/// members of archives and what `$(file)` writes are always on the real disk.
///
/// Several threads may call the const functions at once.
class Disk {
 public:
  virtual ~Disk() = default;

  /// The time that a file would get if it changed now. It moves in ticks of a few milliseconds.
  virtual Time now() const = 0;
  virtual FileState state(const char* path, Links links) const = 0;
  virtual FileContent read(const char* path) const = 0;
  /// Calls `on_entry` for each entry apart from `.` and `..`. Returns errno.
  virtual int list(const char* directory, const OnEntry& on_entry) const = 0;
  /// Nothing unless `path` is a symbolic link.
  virtual std::optional<std::string> link_target(const std::string& path) const = 0;
  /// The absolute path without any link in it. Nothing if the file is missing.
  virtual std::optional<std::string> real_path(const std::string& path) const = 0;
  /// Sets the time of a file to now, and creates it if need be. Returns errno.
  virtual int touch(const std::string& path) = 0;
  /// Returns errno.
  virtual int remove(const std::string& path) = 0;

  Stamp stamp(const char* path) const { return state(path, Links::follow).stamp; }
  /// True also for a dangling link.
  bool has_entry(const std::string& path) const {
    return state(path.c_str(), Links::keep).exists();
  }
  /// The newest time along a chain of symbolic links, the links' own included.
  Time time_through_links(std::string path) const;
};

Disk& real_disk();

}  // namespace mk2ninja

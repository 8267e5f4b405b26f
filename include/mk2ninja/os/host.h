#pragma once

#include <optional>
#include <string>
#include <vector>

#include "mk2ninja/os/clock.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/process.h"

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

/// Runs the commands of recipes and of `$(shell)`, and knows whether we have been told to stop.
/// A command that is traced does not come here: the Tracer starts it and waits for it.
class ProcessRunner {
 public:
  virtual ~ProcessRunner() = default;

  virtual Started start(const Launch& launch) = 0;
  virtual ExitStatus wait_for(int pid) = 0;
  /// Any child that has ended, without waiting.
  virtual std::optional<EndedChild> reap() = 0;
  /// Returns when a child has ended, a signal has come, one of `readable` (unless -1) has data,
  /// or `timeout_ms` (unless -1) has passed.
  virtual void wait_for_event(const std::vector<int>& readable, int timeout_ms) = 0;
  virtual void send_signal(int pid, int signal) = 0;
  /// The signal that has asked us to end, or 0.
  virtual int received_signal() const = 0;
  /// Ends our own process as that signal would have.
  [[noreturn]] virtual void die_of(int signal) = 0;
};

/// It hears of signals, and of the end of a child, only while a SignalWatch exists.
ProcessRunner& real_process_runner();

/// The three parts of the machine that a test can replace. By default they are the real ones.
struct Host {
  Disk& disk = real_disk();
  ProcessRunner& processes = real_process_runner();
  const Clock& clock = real_clock();
};

}  // namespace mk2ninja

#pragma once

#include <optional>
#include <vector>

#include "mk2ninja/os/process.h"

namespace mk2ninja {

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

}  // namespace mk2ninja

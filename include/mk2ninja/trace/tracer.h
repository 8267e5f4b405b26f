// Runs a command under ptrace, and tells a listener of each system call.
//
// The tracer is a thread of ours and the parent of the command, so it needs no privilege. If we are
// killed, the kernel lets all its processes run on. A seccomp filter could never be taken off
// again, so a process gets one only if its listener vouches for it.
#pragma once

#include <atomic>
#include <future>
#include <thread>

#include "mk2ninja/os/process.h"
#include "mk2ninja/trace/system_call.h"

namespace mk2ninja {

/// Its functions are called on the tracer's thread, so they must not intern names.
class TraceListener {
 public:
  enum class Trouble : std::uint8_t {
    not_allowed,  ///< The detail says why.
    signal,
    survivor,  ///< A process is still there when the command ends.
  };

  enum class Interest : std::uint8_t {
    everything,  ///< From the first program on. The clock is made to show, and signals are trouble.
    files,       ///< From the first `execute` on. Signals pass, and a debugger gets its processes.
  };

  /// With a shortcut, a process stops at fewer calls. The listener then does not hear of what it
  /// asks, reads or writes through descriptors above 2, of `getcwd`, of `getpid`, or of the end of
  /// a `look`. That takes a filter, which the process may have inherited.
  struct Shortcut {
    bool is_taken = false;
    /// Only with `is_taken`. It gets the filter if it has none. Neither it nor any process below it
    /// can then be let go, so it must be sure to start no daemon, debugger or setuid program.
    bool may_get_filter = false;
    bool needs_readlink = false;
  };

  virtual ~TraceListener() = default;
  virtual Interest interest() const { return Interest::everything; }
  /// Whether no process of this program will have to be let go, or outlive it. The listener may
  /// then hear only of calls that name or list files, and not of the end of a `look`.
  virtual bool allows_filter(const std::string& /*program*/) const { return false; }
  /// If so, the command is killed when we are, since a shortcut's calls would then fail.
  virtual bool takes_shortcuts() const { return false; }
  /// Asked when a process has a new program.
  virtual Shortcut shortcut_for(int /*pid*/) { return {}; }
  virtual void command_started(int pid) = 0;
  /// `call` is the one that started it. A thread counts as a process.
  virtual void process_started(int pid, int parent, const SystemCall& call) = 0;
  /// Returns false to let go of this one process before the call takes place.
  virtual bool call_begins(int pid, const SystemCall& call) = 0;
  /// Asked after that, for a process with a filter. If not, its end costs no stop.
  virtual bool needs_end(int /*pid*/, const SystemCall& /*call*/) const { return true; }
  /// A negative result is an errno value.
  virtual void call_ended(int pid, const SystemCall& call, std::int64_t result) = 0;
  /// Called for every stop, also at a call that the listener does not hear of.
  virtual void process_stopped() {}
  /// Nothing is heard after this.
  virtual void trace_failed(Trouble trouble, std::string_view detail) = 0;
  /// Once this is true, all processes are let go.
  virtual bool has_seen_enough() const = 0;
};

class Tracer {
 public:
  explicit Tracer(TraceListener& listener) : listener_(listener) {}
  ~Tracer();
  Tracer(const Tracer&) = delete;
  Tracer& operator=(const Tracer&) = delete;

  /// Starts the file `program`. Where tracing is not allowed, it runs all the same.
  /// `reap_child` never gives this child, but its end does wake `SignalWatch::wait`.
  Started start(const std::string& program, const Launch& launch);
  bool has_ended() const { return has_ended_; }
  ExitStatus wait();

 private:
  void run(const std::string& program, const Launch& launch, int core,
           std::promise<Started> started);

  TraceListener& listener_;
  std::thread thread_;
  std::atomic<bool> has_ended_ = false;
  ExitStatus status_;
};

/// The text is empty if this machine lets us trace commands.
std::string why_tracing_fails();

}  // namespace mk2ninja

#pragma once

#include <sys/ptrace.h>

#include <functional>
#include <optional>
#include <string_view>
#include <unordered_map>
#include <unordered_set>

#include "call_filter.h"
#include "shared_core.h"

namespace mk2ninja {

/// A command that this thread has seized, and all processes that it starts. This handles each stop
/// of those processes: it tells the listener, and then resumes the process or lets it go.
class TracedCommand {
 public:
  TracedCommand(int root, TraceListener& listener, SharedCore& core);

  /// Tells the listener, unless it has stopped listening. All processes are then let go.
  void fail(TraceListener::Trouble trouble, std::string_view detail = {});
  /// Returns when the command ends, and all its processes that have a filter. Others run on.
  /// `on_first_program` is called at each stop from the one at which it is safe to wait for the
  /// outcome of the first execve.
  ExitStatus follow(const std::function<void()>& on_first_program);

 private:
  enum class Next : bool { let_go, keep_tracing };

  bool is_letting_go() const { return has_failed_ || listener_.has_seen_enough(); }
  bool wants_everything() const {
    return listener_.interest() == TraceListener::Interest::everything;
  }

  /// Waits for one process to stop or to end, and returns it if it has ended.
  std::optional<EndedChild> handle_next_change();
  void handle_stop(int pid, int signal, int event);
  bool advance_injection(int pid);
  Next tell_listener(int pid, int signal, int event);
  Next handle_call(int pid);
  void offer_shortcut(int pid);
  void handle_new_program(int pid);
  void handle_new_process(int parent);
  void release_survivors();
  void release_unannounced();
  void note_signal();
  std::optional<__ptrace_syscall_info> stop_details(int pid);
  void give_way_to_debugger(int debugger, int subject);
  void resume(int pid, Next next, long signal = 0);
  void forget(int pid);

  const int root_;
  TraceListener& listener_;
  SharedCore& core_;
  /// For each traced process, the call that it is in.
  std::unordered_map<int, std::optional<SystemCall>> calls_;
  /// New processes that have stopped before their parent did. They wait until we know the parent.
  std::unordered_set<int> unannounced_;
  /// The processes that a debugger wants. They are let go at their next stop.
  std::unordered_set<int> leaving_;
  /// The debuggers that wait until all of those have left.
  std::unordered_set<int> waiting_debuggers_;
  /// These are still in the execve that has given them a new program.
  std::unordered_set<int> new_programs_;
  struct Filtered {
    const CallFilter* filter = nullptr;
    /// If not, the process stops at every call all the same.
    bool takes_shortcut = true;
  };
  /// The calls of these would fail without a tracer, so they are never let go.
  std::unordered_map<int, Filtered> filtered_;
  std::unordered_map<int, FilterInjection> injections_;
  bool has_failed_ = false;
  bool has_first_program_ = false;
};

}  // namespace mk2ninja

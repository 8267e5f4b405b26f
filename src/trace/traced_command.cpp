#include "traced_command.h"

#include <elf.h>
#include <sys/syscall.h>
#include <sys/wait.h>

#include <cerrno>
#include <csignal>

#include "mk2ninja/os/proc.h"

namespace mk2ninja {

namespace {

using Trouble = TraceListener::Trouble;

constexpr int kAtSystemCall = SIGTRAP | 0x80;

/// The C library reads the clock without a system call, unless it cannot find the kernel's vDSO.
/// The address of that is on a new program's stack, behind the arguments and the environment.
bool hide_vdso(int pid, std::uint64_t stack) {
  constexpr std::uint64_t kWord = sizeof stack;
  ProcessMemory memory(pid);
  std::uint64_t at = stack + kWord;
  for (int lists = 0; lists < 2; at += kWord) {
    const std::optional<std::uint64_t> pointer = memory.word(at);
    if (!pointer) return false;
    if (*pointer == 0) ++lists;
  }
  for (; const std::optional<std::uint64_t> type = memory.word(at); at += 2 * kWord) {
    if (*type == AT_NULL) return true;
    if (*type == AT_SYSINFO_EHDR) return ptrace(PTRACE_POKEDATA, pid, at, long{AT_IGNORE}) == 0;
  }
  return false;
}

bool tells_of_new_process(int event) {
  return event == PTRACE_EVENT_FORK || event == PTRACE_EVENT_VFORK || event == PTRACE_EVENT_CLONE;
}

/// `parent` is stopped at such an event.
int new_process_of(int parent) {
  unsigned long message = 0;
  ptrace(PTRACE_GETEVENTMSG, parent, 0, &message);
  return static_cast<int>(message);
}

}  // namespace

TracedCommand::TracedCommand(int root, TraceListener& listener, SharedCore& core)
    : root_(root), listener_(listener), core_(core) {
  calls_.try_emplace(root);
}

void TracedCommand::fail(Trouble trouble, std::string_view detail) {
  if (!is_letting_go()) listener_.trace_failed(trouble, detail);
  has_failed_ = true;
}

ExitStatus TracedCommand::follow(const std::function<void()>& on_first_program) {
  while (true) {
    const std::optional<EndedChild> ended = handle_next_change();
    if (!ended) {
      if (has_first_program_ || is_letting_go() || !calls_.contains(root_)) on_first_program();
    } else if (ended->pid < 0) {
      return {kCannotRun};
    } else if (ended->pid == root_) {
      release_survivors();
      return ended->status;
    }
  }
}

std::optional<EndedChild> TracedCommand::handle_next_change() {
  int status = 0;
  const EndedChild child = wait_for_change(-1, __WALL | __WNOTHREAD, status);
  if (child.pid < 0) return child;
  if (WIFSTOPPED(status)) {
    handle_stop(child.pid, WSTOPSIG(status), status >> 16);
    return std::nullopt;
  }
  forget(child.pid);
  if (WIFSIGNALED(status) && WTERMSIG(status) != SIGPIPE) note_signal();
  // It may have been killed before it could tell us of its child.
  if (WIFSIGNALED(status) && is_letting_go() && filtered_.empty()) release_unannounced();
  return child;
}

// Only a process that is stopped can be let go.
void TracedCommand::release_survivors() {
  if (calls_.empty() && unannounced_.empty()) return;
  fail(Trouble::survivor);
  std::erase_if(calls_,
                [](const auto& entry) { return ptrace(PTRACE_INTERRUPT, entry.first, 0, 0) != 0; });
  while (!calls_.empty()) {
    const std::optional<EndedChild> ended = handle_next_change();
    if (ended && ended->pid < 0) break;
  }
  release_unannounced();
}

void TracedCommand::release_unannounced() {
  for (const int pid : std::exchange(unannounced_, {})) resume(pid, Next::let_go);
}

void TracedCommand::handle_stop(int pid, int signal, int event) {
  if (!calls_.contains(pid)) {
    unannounced_.insert(pid);
    return;
  }
  if (signal == kAtSystemCall && advance_injection(pid)) return resume(pid, Next::keep_tracing);
  const Next next = is_letting_go() ? Next::let_go : tell_listener(pid, signal, event);
  if (tells_of_new_process(event)) handle_new_process(pid);
  if (!is_letting_go()) listener_.process_stopped();
  const bool is_delivery = event == 0 && signal != kAtSystemCall;
  const bool is_suspended = event == PTRACE_EVENT_STOP && signal != SIGTRAP;
  if (is_suspended && (filtered_.contains(pid) || (next == Next::keep_tracing && !is_letting_go() &&
                                                   !leaving_.contains(pid)))) {
    ptrace(PTRACE_LISTEN, pid, 0, 0);  // It stays suspended until it gets SIGCONT.
  } else if (!waiting_debuggers_.contains(pid)) {
    resume(pid, next, is_delivery ? signal : 0);
  } else if (leaving_.erase(pid) != 0) {
    calls_.erase(pid);  // This debugger is one of its own subjects, and is let go after the others.
  }
}

bool TracedCommand::advance_injection(int pid) {
  const auto injection = injections_.find(pid);
  if (injection == injections_.end()) return false;
  FilterInjection& steps = injection->second;
  const FilterInjection::Progress progress = steps.advance(pid);
  if (progress == FilterInjection::Progress::installed) filtered_[pid] = {&steps.filter()};
  if (progress != FilterInjection::Progress::under_way) injections_.erase(injection);
  return true;
}

TracedCommand::Next TracedCommand::tell_listener(int pid, int signal, int event) {
  try {
    if (event == PTRACE_EVENT_SECCOMP) {
      // The listener has already heard of the call at which we first learn of a command's filter.
      const auto [known, is_new] = filtered_.try_emplace(pid, Filtered{&CallFilter::for_files()});
      return is_new || !known->second.takes_shortcut ? Next::keep_tracing : handle_call(pid);
    }
    if (signal == kAtSystemCall) return handle_call(pid);
    if (event == PTRACE_EVENT_EXEC) {
      handle_new_program(pid);
    } else if (tells_of_new_process(event)) {
      listener_.process_started(new_process_of(pid), pid, calls_[pid].value_or(SystemCall{}));
    } else if (event == 0 ? signal != SIGCHLD && signal != SIGPIPE : signal != SIGTRAP) {
      note_signal();
    }
  } catch (const std::exception& error) {
    fail(Trouble::not_allowed, error.what());
  }
  return Next::keep_tracing;
}

TracedCommand::Next TracedCommand::handle_call(int pid) {
  const auto details = stop_details(pid);
  if (!details) return Next::let_go;
  std::optional<SystemCall>& call = calls_[pid];
  if (details->op == PTRACE_SYSCALL_INFO_SECCOMP) {
    call = decode_call(pid, details->seccomp.nr, std::to_array(details->seccomp.args));
    if (details->seccomp.nr == SYS_sched_getaffinity) core_.release(pid);
    if (call->kind != SystemCall::Kind::harmless) {
      listener_.call_begins(pid, *call);
      if (call->kind != SystemCall::Kind::look && listener_.needs_end(pid, *call)) {
        return Next::keep_tracing;
      }
    }
  } else if (details->op == PTRACE_SYSCALL_INFO_ENTRY) {
    call = decode_call(pid, details->entry.nr, std::to_array(details->entry.args));
    if (details->entry.nr == SYS_sched_getaffinity) core_.release(pid);
    if (call->kind == SystemCall::Kind::debug) give_way_to_debugger(pid, call->subject);
    // A first thread that has ended can be neither let go nor reaped while the others run.
    if (details->entry.nr == SYS_exit) return Next::let_go;
    if (call->kind != SystemCall::Kind::harmless) {
      return listener_.call_begins(pid, *call) ? Next::keep_tracing : Next::let_go;
    }
  } else if (call) {
    listener_.call_ended(pid, *call, details->exit.rval);
  }
  if (details->op == PTRACE_SYSCALL_INFO_EXIT && new_programs_.erase(pid) != 0) offer_shortcut(pid);
  call.reset();  // The call has ended, or the listener need not hear of its end.
  return Next::keep_tracing;
}

void TracedCommand::offer_shortcut(int pid) {
  if (!listener_.takes_shortcuts() || is_letting_go()) return;
  const TraceListener::Shortcut shortcut = listener_.shortcut_for(pid);
  if (const auto known = filtered_.find(pid); known != filtered_.end()) {
    known->second.takes_shortcut =
        shortcut.is_taken && (!shortcut.needs_readlink || known->second.filter->stops_at_links());
  } else if (shortcut.may_get_filter && FilterInjection::is_supported()) {
    injections_.try_emplace(pid, CallFilter::for_shortcut(shortcut.needs_readlink));
  }
}

void TracedCommand::handle_new_program(int pid) {
  has_first_program_ = true;
  if (!wants_everything()) return;
  new_programs_.insert(pid);
  const auto details = stop_details(pid);
  if (details && !hide_vdso(pid, details->stack_pointer)) {
    fail(Trouble::not_allowed, "the memory of a process is closed to us");
  }
}

void TracedCommand::handle_new_process(int parent) {
  const int pid = new_process_of(parent);
  if (filtered_.contains(parent)) filtered_[pid] = Filtered(filtered_[parent]);
  calls_.try_emplace(pid);
  if (unannounced_.erase(pid) != 0) resume(pid, Next::keep_tracing);
}

void TracedCommand::note_signal() {
  if (wants_everything()) fail(Trouble::signal);
}

std::optional<__ptrace_syscall_info> TracedCommand::stop_details(int pid) {
  __ptrace_syscall_info details{};
  if (ptrace(PTRACE_GET_SYSCALL_INFO, pid, sizeof details, &details) < 0) {
    if (errno != ESRCH) fail(Trouble::not_allowed, "it needs Linux 5.3");
    note_signal();  // Only SIGKILL takes a stopped process away from its tracer.
    return std::nullopt;
  }
  if (!is_known_architecture(details.arch)) {
    fail(Trouble::not_allowed, "the program is for another architecture");
  }
  return has_failed_ ? std::nullopt : std::optional(details);
}

// A process has one tracer at most. So a debugger waits until we have let go of its subjects.
void TracedCommand::give_way_to_debugger(int debugger, int subject) {
  for (const int pid : subject != 0 ? std::vector{subject} : threads_of(debugger)) {
    if (!calls_.contains(pid) || filtered_.contains(pid)) continue;
    if (pid == debugger || ptrace(PTRACE_INTERRUPT, pid, 0, 0) == 0) leaving_.insert(pid);
  }
  if (leaving_.size() > leaving_.count(debugger)) waiting_debuggers_.insert(debugger);
}

void TracedCommand::resume(int pid, Next next, long signal) {
  core_.note_turn_of(pid);
  if (const auto known = filtered_.find(pid); known != filtered_.end()) {
    const bool stops = !is_letting_go() && (calls_[pid] || !known->second.takes_shortcut);
    ptrace(stops ? PTRACE_SYSCALL : PTRACE_CONT, pid, 0, signal);
    return;
  }
  const bool keeps = injections_.contains(pid) || (next == Next::keep_tracing && !is_letting_go() &&
                                                   calls_.contains(pid) && !leaving_.contains(pid));
  if (!keeps) core_.release(pid);
  ptrace(keeps ? PTRACE_SYSCALL : PTRACE_DETACH, pid, 0, signal);
  if (!keeps) forget(pid);
}

void TracedCommand::forget(int pid) {
  core_.note_turn_of(0);
  filtered_.erase(pid);
  injections_.erase(pid);
  new_programs_.erase(pid);
  unannounced_.erase(pid);
  calls_.erase(pid);
  if (leaving_.erase(pid) == 0 || !leaving_.empty()) return;
  for (const int debugger : std::exchange(waiting_debuggers_, {})) {
    resume(debugger, Next::keep_tracing);
  }
}

}  // namespace mk2ninja

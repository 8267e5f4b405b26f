#include "mk2ninja/host/tracer.h"

#include <elf.h>
#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <system_error>
#include <unordered_map>
#include <unordered_set>

#include "call_filter.h"
#include "launching.h"
#include "mk2ninja/host/proc.h"
#include "mk2ninja/host/process_memory.h"

namespace mk2ninja {

namespace {

using Interest = TraceListener::Interest;
using Trouble = TraceListener::Trouble;

constexpr int kAtSystemCall = SIGTRAP | 0x80;

/// A container's filter may kill the caller of a system call that it forbids, so a child tries.
bool filter_forbids_tracing() {
  static const bool forbids = [] {
    if (prctl(PR_GET_SECCOMP) <= 0) return false;
    const pid_t pid = fork();
    if (pid != 0) return pid < 0 || !wait_for(pid).succeeded();
    prctl(PR_SET_DUMPABLE, 0);
    ptrace(PTRACE_SEIZE, 0, 0, 0);
    char byte = 0;
    ProcessMemory(getpid()).read(0, &byte, 1);
    _exit(0);
  }();
  return forbids;
}

/// Returns why that failed, or nothing.
std::string seize(int pid, bool has_filter) {
  constexpr long kOptions = PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEEXEC | PTRACE_O_TRACEFORK |
                            PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE;
  if (is_known_architecture(0)) return "this architecture is not supported";
  if (filter_forbids_tracing()) return "a filter on system calls forbids it";
  const long options = kOptions | (has_filter ? PTRACE_O_TRACESECCOMP : 0);
  return ptrace(PTRACE_SEIZE, pid, 0, options) == 0 ? "" : concat("ptrace: ", error_text(errno));
}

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

/// Follows one command and all that it starts.
class Trace {
 public:
  Trace(int root, TraceListener& listener) : root_(root), listener_(listener) { calls_[root]; }

  void fail(Trouble trouble, std::string_view detail = {}) {
    if (!is_letting_go()) listener_.trace_failed(trouble, detail);
    has_failed_ = true;
  }

  /// Whatever is still traced afterwards runs on when this thread ends.
  ExitStatus follow(const std::function<void()>& on_first_program) {
    while (true) {
      int status = 0;
      const pid_t pid = waitpid(-1, &status, __WALL | __WNOTHREAD);
      if (pid < 0 && errno == EINTR) continue;
      if (pid < 0) return {kCannotRun};
      if (WIFSTOPPED(status)) {
        handle_stop(pid, WSTOPSIG(status), status >> 16);
        if (has_first_program_ || is_letting_go() || !calls_.contains(root_)) on_first_program();
        continue;
      }
      forget(pid);
      if (WIFSIGNALED(status) && WTERMSIG(status) != SIGPIPE) note_signal();
      if (pid != root_) continue;
      if (!calls_.empty() || !early_.empty()) fail(Trouble::survivor);
      return exit_status_of(status);
    }
  }

 private:
  bool is_letting_go() const { return has_failed_ || listener_.has_seen_enough(); }
  bool wants_everything() const { return listener_.interest() == Interest::everything; }

  void note_signal() {
    if (wants_everything()) fail(Trouble::signal);
  }

  void forget(int pid) {
    calls_.erase(pid);
    if (leaving_.erase(pid) == 0 || !leaving_.empty()) return;
    for (const int debugger : std::exchange(held_, {})) resume(debugger, true, 0);
  }

  /// A process has one tracer at most. So a debugger is held until we have let go of its subjects.
  void give_way(int debugger, int subject) {
    for (const int pid : subject != 0 ? std::vector{subject} : threads_of(debugger)) {
      if (!calls_.contains(pid)) continue;
      if (pid == debugger || ptrace(PTRACE_INTERRUPT, pid, 0, 0) == 0) leaving_.insert(pid);
    }
    if (leaving_.size() > leaving_.count(debugger)) held_.insert(debugger);
  }

  void handle_stop(int pid, int signal, int event) {
    const bool is_delivery = event == 0 && signal != kAtSystemCall;
    bool keeps = true;
    if (is_letting_go()) {
      keeps = false;
    } else if (!calls_.contains(pid)) {
      early_.insert(pid);  // It waits until we hear who started it.
      return;
    } else {
      keeps = tell_listener(pid, signal, event);
    }
    const bool is_suspended = event == PTRACE_EVENT_STOP && signal != SIGTRAP;
    if (is_suspended && keeps && !is_letting_go() && !leaving_.contains(pid)) {
      ptrace(PTRACE_LISTEN, pid, 0, 0);  // It stays so until it gets SIGCONT.
    } else if (!held_.contains(pid)) {
      resume(pid, keeps, is_delivery ? signal : 0);
    } else if (leaving_.erase(pid) != 0) {
      calls_.erase(pid);  // It is one of its own subjects, and goes last.
    }
    if (!is_letting_go()) return;
    for (const int waiting : std::exchange(early_, {})) resume(waiting, false, 0);
  }

  /// Returns whether to keep the process.
  bool tell_listener(int pid, int signal, int event) {
    try {
      if (event == PTRACE_EVENT_SECCOMP) {
        // The call at which we first learn of the filter has been heard of already.
        return !std::exchange(has_filter_, true) || handle_call(pid);
      }
      if (signal == kAtSystemCall) return handle_call(pid);
      if (event == PTRACE_EVENT_EXEC) {
        handle_new_program(pid);
      } else if (event != 0 && event != PTRACE_EVENT_STOP) {
        handle_new_process(pid);
      } else if (event == 0 ? signal != SIGCHLD && signal != SIGPIPE : signal != SIGTRAP) {
        note_signal();
      }
    } catch (const std::exception& error) {
      fail(Trouble::not_allowed, error.what());
    }
    return true;
  }

  void resume(int pid, bool keeps, long signal) {
    if (has_filter_) {
      ptrace(calls_[pid] && !is_letting_go() ? PTRACE_SYSCALL : PTRACE_CONT, pid, 0, signal);
      return;
    }
    keeps = keeps && !is_letting_go() && calls_.contains(pid) && !leaving_.contains(pid);
    ptrace(keeps ? PTRACE_SYSCALL : PTRACE_DETACH, pid, 0, signal);
    if (!keeps) forget(pid);
  }

  std::optional<__ptrace_syscall_info> stop_details(int pid) {
    __ptrace_syscall_info details{};
    if (ptrace(PTRACE_GET_SYSCALL_INFO, pid, sizeof details, &details) < 0) {
      if (errno != ESRCH) fail(Trouble::not_allowed, "it needs Linux 5.3");
      note_signal();
      return std::nullopt;
    }
    if (!is_known_architecture(details.arch)) {
      fail(Trouble::not_allowed, "the program is for another architecture");
    }
    return has_failed_ ? std::nullopt : std::optional(details);
  }

  bool handle_call(int pid) {
    const auto details = stop_details(pid);
    if (!details) return false;
    std::optional<SystemCall>& call = calls_[pid];
    if (details->op == PTRACE_SYSCALL_INFO_SECCOMP) {
      call = decode_call(pid, details->seccomp.nr, std::to_array(details->seccomp.args));
      listener_.call_begins(pid, *call);
      if (call->kind != SystemCall::Kind::look) return true;
    } else if (details->op == PTRACE_SYSCALL_INFO_ENTRY) {
      call = decode_call(pid, details->entry.nr, std::to_array(details->entry.args));
      if (call->kind == SystemCall::Kind::debug && !wants_everything()) {
        give_way(pid, call->subject);
      }
      if (call->kind != SystemCall::Kind::harmless) return listener_.call_begins(pid, *call);
    } else if (call) {
      listener_.call_ended(pid, *call, details->exit.rval);
    }
    call.reset();
    return true;
  }

  void handle_new_program(int pid) {
    has_first_program_ = true;
    if (!wants_everything()) return;
    const auto details = stop_details(pid);
    if (details && !hide_vdso(pid, details->stack_pointer)) {
      fail(Trouble::not_allowed, "the memory of a process is closed to us");
    }
  }

  void handle_new_process(int parent) {
    unsigned long message = 0;
    ptrace(PTRACE_GETEVENTMSG, parent, 0, &message);
    const auto pid = static_cast<int>(message);
    listener_.process_started(pid, parent, calls_[parent].value_or(SystemCall{}));
    calls_[pid];
    if (early_.erase(pid) != 0) resume(pid, true, 0);
  }

  const int root_;
  TraceListener& listener_;
  /// For each traced process, the call that it is in.
  std::unordered_map<int, std::optional<SystemCall>> calls_;
  std::unordered_set<int> early_;
  std::unordered_set<int> leaving_;  // These are let go at their next stop.
  std::unordered_set<int> held_;     // These wait for that.
  bool has_filter_ = false;
  bool has_failed_ = false;
  bool has_first_program_ = false;
};

/// A child that starts its program only when we say so.
class HeldChild {
 public:
  HeldChild(const std::string& program, const Launch& launch, bool may_get_filter) {
    std::optional<CallFilter> filter;
    if (may_get_filter) filter.emplace();
    const std::vector<char*> arguments = pointers_to(launch.arguments);
    const std::vector<char*> environment = pointers_to(launch.environment);
    pid_ = fork();
    if (pid_ != 0) {
      error_ = pid_ < 0 ? errno : 0;
      failure_.write = {};
      return;
    }
    close(gate_.write.get());
    char byte = 0;
    if (read(gate_.read.get(), &byte, 1) != 1) _exit(kCannotRun);
    arrange_descriptors(launch);
    if (filter && byte == kWithFilter) filter->install();
    execve(program.c_str(), arguments.data(), environment.data());
    const char error = static_cast<char>(errno);
    write_all(failure_.write.get(), {&error, 1});
    _exit(kCannotRun);
  }

  int pid() const { return pid_; }
  void release(bool with_filter) const {
    write_all(gate_.write.get(), std::string(1, with_filter ? kWithFilter : '-'));
  }
  /// Waits until the program has started, or has failed to.
  Started outcome() {
    std::string error;
    read_all(failure_.read.get(), error);
    if (!error.empty()) error_ = static_cast<unsigned char>(error[0]);
    return error_ == 0 ? Started{pid_} : Started{-1, error_};
  }

 private:
  static constexpr char kWithFilter = 'f';

  Pipe gate_ = make_pipe();
  Pipe failure_ = make_pipe();
  int pid_ = -1;
  int error_ = 0;
};

/// Hears only whether the trace works.
struct Trial final : TraceListener {
  std::string trouble;

  void command_started(int /*pid*/) override {}
  void process_started(int /*pid*/, int /*parent*/, const SystemCall& /*call*/) override {}
  bool call_begins(int /*pid*/, const SystemCall& /*call*/) override { return true; }
  void call_ended(int /*pid*/, const SystemCall& /*call*/, std::int64_t /*result*/) override {}
  void trace_failed(Trouble /*trouble*/, std::string_view detail) override { trouble = detail; }
  bool has_seen_enough() const override { return false; }
};

}  // namespace

Tracer::~Tracer() { wait(); }

Started Tracer::start(const std::string& program, const Launch& launch) {
  std::promise<Started> promise;
  std::future<Started> started = promise.get_future();
  try {
    thread_ =
        std::thread(&Tracer::run, this, std::cref(program), std::cref(launch), std::move(promise));
    return started.get();
  } catch (const std::system_error& error) {
    return {-1, error.code().value()};
  }
}

void Tracer::run(const std::string& program, const Launch& launch, std::promise<Started> started) {
  const bool wants_filter = listener_.allows_filter(program);
  std::optional<HeldChild> child;
  try {
    child.emplace(program, launch, wants_filter);
  } catch (const Error&) {
    return started.set_value({-1, EMFILE});
  }
  const auto tell_of_start = [&] {
    if (child) started.set_value(std::exchange(child, std::nullopt)->outcome());
  };
  if (child->pid() < 0) return tell_of_start();
  Trace trace(child->pid(), listener_);
  listener_.command_started(child->pid());
  const std::string refusal = seize(child->pid(), wants_filter);
  // From this stop on we hear of its calls.
  if (refusal.empty() && listener_.interest() == Interest::files) {
    ptrace(PTRACE_INTERRUPT, child->pid(), 0, 0);
  }
  child->release(wants_filter && refusal.empty());
  if (!refusal.empty()) {
    trace.fail(Trouble::not_allowed, refusal);
    tell_of_start();
  }
  status_ = trace.follow(tell_of_start);
  tell_of_start();
  has_ended_ = true;
  SignalWatch::wake();
}

ExitStatus Tracer::wait() {
  if (thread_.joinable()) thread_.join();
  return status_;
}

std::string why_tracing_fails() {
  if (!has_own_proc()) return "/proc is missing, or belongs to other processes";
  Trial trial;
  Tracer tracer(trial);
  const Started child = tracer.start("/bin/sh", {.arguments = {"sh", "-c", ":"}});
  tracer.wait();
  return child.error != 0 ? concat("/bin/sh: ", error_text(child.error)) : trial.trouble;
}

}  // namespace mk2ninja

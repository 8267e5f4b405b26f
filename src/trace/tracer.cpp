// Starts a command under ptrace. traced_command.h follows it from there.
#include "mk2ninja/trace/tracer.h"

#include <sys/prctl.h>
#include <sys/ptrace.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>
#include <system_error>

#include "call_filter.h"
#include "mk2ninja/os/proc.h"
#include "traced_command.h"

namespace mk2ninja {
namespace {

using Interest = TraceListener::Interest;
using Trouble = TraceListener::Trouble;

/// A container's filter may kill the caller of a system call that it forbids, so a child tries.
bool filter_forbids_tracing() {
  static const bool forbids = [] {
    if (prctl(PR_GET_SECCOMP) <= 0) return false;
    const pid_t pid = fork();
    if (pid != 0) return pid < 0 || !wait_for(pid).succeeded();
    prctl(PR_SET_DUMPABLE, 0);
    ptrace(PTRACE_SEIZE, 0, 0, 0);
    cpu_set_t cores{};
    sched_getaffinity(0, sizeof cores, &cores);
    sched_setaffinity(0, sizeof cores, &cores);
    socket(AF_UNIX, SOCK_STREAM, 0);
    char byte = 0;
    ProcessMemory(getpid()).read(0, &byte, 1);
    _exit(0);
  }();
  return forbids;
}

/// Becomes the tracer of a process. Returns why that failed, or an empty text.
std::string seize(int pid, long more_options) {
  constexpr long kOptions = PTRACE_O_TRACESYSGOOD | PTRACE_O_TRACEEXEC | PTRACE_O_TRACEFORK |
                            PTRACE_O_TRACEVFORK | PTRACE_O_TRACECLONE;
  if (is_known_architecture(0)) return "this architecture is not supported";
  if (filter_forbids_tracing()) return "a filter on system calls forbids it";
  const long options = kOptions | more_options;
  return ptrace(PTRACE_SEIZE, pid, 0, options) == 0 ? "" : concat("ptrace: ", error_text(errno));
}

/// A child that starts its program only when we say so.
class HeldChild {
 public:
  HeldChild(const std::string& program, const Launch& launch, bool may_get_filter) {
    const CallFilter* filter = may_get_filter ? &CallFilter::for_files() : nullptr;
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
    if (filter != nullptr && byte == kWithFilter) filter->install();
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
    // The caller is about to wait, so its core is the one that will be free.
    const int core = listener_.interest() == Interest::everything ? sched_getcpu() : -1;
    thread_ = std::thread(&Tracer::run, this, std::cref(program), std::cref(launch), core,
                          std::move(promise));
    return started.get();
  } catch (const std::system_error& error) {
    return {-1, error.code().value()};
  }
}

void Tracer::run(const std::string& program, const Launch& launch, int core,
                 std::promise<Started> started) {
  SharedCore shared_core(filter_forbids_tracing() ? -1 : core);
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
  TracedCommand trace(child->pid(), listener_, shared_core);
  listener_.command_started(child->pid());
  const long options =
      (wants_filter ? PTRACE_O_TRACESECCOMP : 0) |
      (listener_.takes_shortcuts() ? PTRACE_O_TRACESECCOMP | PTRACE_O_EXITKILL : 0);
  const std::string refusal = seize(child->pid(), options);
  // Such a listener wants to hear of the first execve too, so the child must stop before that.
  if (refusal.empty() && listener_.interest() == Interest::files) {
    ptrace(PTRACE_INTERRUPT, child->pid(), 0, 0);
  }
  if (!refusal.empty()) shared_core.release(child->pid());
  child->release(wants_filter && refusal.empty());
  if (!refusal.empty()) {
    trace.fail(Trouble::not_allowed, refusal);
    tell_of_start();
  }
  status_ = trace.follow(tell_of_start);
  shared_core.give_up();  // The next command may want it at once.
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

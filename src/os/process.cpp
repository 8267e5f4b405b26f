#include "mk2ninja/os/process.h"

#include <fcntl.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstring>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {
namespace {

const char* volatile temporary_file = nullptr;

void remove_file_and_die(int signal) {
  if (temporary_file != nullptr) unlink(temporary_file);
  std::signal(signal, SIG_DFL);
  raise(signal);
}

std::string_view search_path_of(const Strings& environment) {
  for (const std::string_view entry : environment) {
    if (entry.starts_with("PATH=")) return entry.substr(5);
  }
  return "/bin:/usr/bin";
}

// vfork costs the same however much memory we hold, and needs fewer system calls than posix_spawn.
[[gnu::noinline]] Started spawn(const char* program, char* const* arguments,
                                char* const* environment, const Launch& launch) {
  volatile int error = 0;
  const pid_t pid = vfork();
  if (pid == 0) {
    arrange_descriptors(launch);
    execve(program, arguments, environment);
    error = errno;
    _exit(kCannotRun);
  }
  if (pid < 0) return {-1, errno};
  if (error == 0) return {pid};
  wait_for(pid);
  return {-1, error};
}

std::optional<std::string> search(const std::string& name, std::string_view path, int& error,
                                  const std::function<void(const std::string&)>& on_try = {}) {
  if (contains(name, '/')) return name;
  error = ENOENT;
  while (!name.empty()) {
    const std::string_view directory = path.substr(0, path.find(':'));
    std::string candidate = join_path(directory.empty() ? "." : directory, name);
    if (on_try) on_try(candidate);
    if (access(candidate.c_str(), X_OK) == 0) {
      if (!is_directory(candidate)) return candidate;
      error = EACCES;
    } else if (errno == EACCES) {
      error = EACCES;
    }
    if (directory.size() == path.size()) break;
    path.remove_prefix(directory.size() + 1);
  }
  return std::nullopt;
}

}  // namespace

void Launch::export_by_default(std::string_view name, std::string_view value) {
  if (value.empty()) return;
  const std::string start = concat(name, "=");
  const auto sets_it = [&start](const std::string& entry) { return entry.starts_with(start); };
  if (std::ranges::none_of(environment, sets_it)) environment.push_back(concat(start, value));
}

std::vector<char*> pointers_to(const Strings& strings) {
  std::vector<char*> pointers;
  pointers.reserve(strings.size() + 2);
  for (const std::string& text : strings) pointers.push_back(const_cast<char*>(text.c_str()));
  pointers.push_back(nullptr);
  return pointers;
}

void arrange_descriptors(const Launch& launch) {
  if (launch.input >= 0) dup2(launch.input, STDIN_FILENO);
  if (launch.output >= 0) dup2(launch.output, STDOUT_FILENO);
  if (launch.errors >= 0) dup2(launch.errors, STDERR_FILENO);
  for (const int descriptor : launch.closed) close(descriptor);
  for (const auto& [ours, theirs] : launch.passed) dup2(ours, theirs);
}

EndedChild wait_for_change(int pid, int flags, int& status) {
  rusage usage{};
  pid_t changed = -1;
  while ((changed = wait4(pid, &status, flags, &usage)) < 0 && errno == EINTR) {
  }
  const std::uint64_t memory = static_cast<std::uint64_t>(usage.ru_maxrss) * 1024;
  if (WIFSIGNALED(status)) return {changed, {0, WTERMSIG(status), WCOREDUMP(status) != 0, memory}};
  return {changed, {.code = WEXITSTATUS(status), .peak_memory = memory}};
}

void make_room_for_descriptors() {
  // The table keeps its size when the copy is closed.
  const Descriptor copy(fcntl(STDERR_FILENO, F_DUPFD_CLOEXEC, kAboveInheritedDescriptors));
}

std::string ExitStatus::describe() const {
  if (signal == 0) return concat("Error ", std::to_string(code));
  return concat(strsignal(signal), dumped_core ? " (core dumped)" : "");
}

std::optional<std::string> find_program(const std::string& name, std::string_view search_path) {
  int error = 0;
  return search(name, search_path, error);
}

std::optional<std::string> find_program(const Launch& launch,
                                        const std::function<void(const std::string&)>& on_try) {
  int error = 0;
  return search(launch.arguments.front(), search_path_of(launch.environment), error, on_try);
}

Started start_process(const Launch& launch) {
  int error = 0;
  auto program = search(launch.arguments.front(), search_path_of(launch.environment), error);
  if (!program) return {-1, error};
  std::vector<char*> arguments = pointers_to(launch.arguments);
  const std::vector<char*> environment = pointers_to(launch.environment);
  const Started started = spawn(program->c_str(), arguments.data(), environment.data(), launch);
  if (started.error != ENOEXEC) return started;
  std::string shell = "/bin/sh";
  arguments.front() = program->data();
  arguments.insert(arguments.begin(), shell.data());
  return spawn(shell.c_str(), arguments.data(), environment.data(), launch);
}

ExitStatus wait_for(int pid) {
  int status = 0;
  return wait_for_change(pid, 0, status).status;
}

void send_signal(int pid, int signal) { kill(pid, signal); }

bool join_parent_at_terminal() {
  const Descriptor terminal(open("/dev/tty", O_RDONLY | O_NONBLOCK | O_CLOEXEC));
  const pid_t group = terminal ? getpgid(getppid()) : -1;
  return group > 0 && group != getpgrp() && setpgid(0, group) == 0;
}

Pipe make_pipe() {
  int ends[2];
  if (pipe2(ends, O_CLOEXEC) != 0) throw Error(concat("pipe: ", error_text(errno)));
  return {Descriptor(ends[0]), Descriptor(ends[1])};
}

int empty_input() {
  static const Descriptor input = std::move(make_pipe().read);
  return input.get();
}

void remove_if_signal_ends_us(const char* path) {
  temporary_file = path;
  if (path == nullptr) return;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGPIPE}) {
    struct sigaction before {};
    sigaction(signal, nullptr, &before);
    if (before.sa_handler == SIG_DFL) std::signal(signal, remove_file_and_die);
  }
}

}  // namespace mk2ninja

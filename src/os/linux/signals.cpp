// The parts of process.h that need what only Linux has: eventfd, O_PATH and __WNOTHREAD.
#include <fcntl.h>
#include <poll.h>
#include <sys/eventfd.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>

#include "mk2ninja/os/process.h"

namespace mk2ninja {

namespace {

volatile std::sig_atomic_t received_signal = 0;
volatile std::sig_atomic_t wake_descriptor = -1;

void note_signal(int signal) {
  const int saved = errno;
  if (signal != SIGCHLD) received_signal = signal;
  eventfd_write(wake_descriptor, 1);
  errno = saved;
}

}  // namespace

void undo_inherited_oddities() {
  std::signal(SIGCHLD, SIG_DFL);
  sigset_t none;
  sigemptyset(&none);
  pthread_sigmask(SIG_SETMASK, &none, nullptr);
  for (const int stream : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    // What takes the number can be neither read nor written, and children find the stream closed.
    if (fcntl(stream, F_GETFD) < 0) open("/", O_PATH | O_CLOEXEC);
  }
}

std::optional<EndedChild> reap_child() {
  int status = 0;
  const EndedChild child = wait_for_change(-1, WNOHANG | __WNOTHREAD, status);
  return child.pid > 0 ? std::optional(child) : std::nullopt;
}

SignalWatch::SignalWatch() {
  if (wake_descriptor < 0) wake_descriptor = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
  if (wake_descriptor < 0) throw Error(concat("cannot wait for jobs: ", error_text(errno)));
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART | SA_NOCLDSTOP;
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT, SIGCHLD}) {
    struct sigaction before {};
    sigaction(signal, &action, &before);
    if (before.sa_handler == SIG_IGN) {
      sigaction(signal, &before, nullptr);  // Under nohup, it must stay ignored.
    } else if (before.sa_handler != note_signal) {
      earlier_handlers_.emplace_back(signal, before.sa_handler);
    }
  }
}

SignalWatch::~SignalWatch() {
  for (const auto& [signal, handler] : earlier_handlers_) std::signal(signal, handler);
}

int SignalWatch::received() { return received_signal; }

void SignalWatch::wait(const std::vector<int>& readable, int timeout_ms) {
  std::vector<pollfd> watched{{wake_descriptor, POLLIN, 0}};
  for (const int descriptor : readable) watched.push_back({descriptor, POLLIN, 0});
  poll(watched.data(), watched.size(), timeout_ms);
  eventfd_t count = 0;
  eventfd_read(wake_descriptor, &count);
}

void SignalWatch::wake() { eventfd_write(wake_descriptor, 1); }

void SignalWatch::die_of(int signal) {
  std::signal(signal, SIG_DFL);
  if (signal != SIGQUIT) raise(signal);  // Make leaves no core file for SIGQUIT.
  _exit(1);
}

}  // namespace mk2ninja

#include "mk2ninja/host/output_relay.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <csignal>

#include "mk2ninja/host/environment.h"

namespace mk2ninja {

OutputRelay::OutputRelay() : original_(fcntl(STDOUT_FILENO, F_DUPFD_CLOEXEC, STDERR_FILENO + 1)) {
  Pipe pipe = make_pipe();
  input_ = std::move(pipe.read);
  // The thread takes no signal, so a reader that has gone costs the output and not the process.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  thread_ = std::thread([this] { pass_on_until_stopped(); });
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  redirect_output(pipe.write.get());
}

std::size_t OutputRelay::pass_on_once() const {
  char buffer[16384];
  const auto size =
      static_cast<std::size_t>(std::max<ssize_t>(read(input_.get(), buffer, sizeof buffer), 0));
  write_all(original_.get(), {buffer, size});
  return size;
}

void OutputRelay::pass_on_until_stopped() const {
  pollfd watched[] = {{input_.get(), POLLIN, 0}, {stop_.read.get(), POLLIN, 0}};
  while (poll(watched, 2, -1) > 0 && watched[1].revents == 0) {
    if (pass_on_once() == 0) return;
  }
  // Only what is there now: a process in the background may write for ever.
  int left = 0;
  ioctl(input_.get(), FIONREAD, &left);
  while (left > 0) left -= static_cast<int>(std::max<std::size_t>(pass_on_once(), 1));
}

Descriptor OutputRelay::finish() {
  if (!thread_.joinable()) return {};
  redirect_output(original_.get());
  write_all(stop_.write.get(), "x");
  thread_.join();
  pollfd state{input_.get(), POLLIN, 0};
  poll(&state, 1, 0);
  return state.revents == POLLHUP ? Descriptor() : std::move(input_);
}

void redirect_output(int descriptor) {
  dup2(descriptor, STDOUT_FILENO);
  dup2(descriptor, STDERR_FILENO);
}

void keep_from_children(int descriptor) { fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

void copy_in_background(const Descriptor& input, const Descriptor& output) {
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  start_process({.arguments = {"cat"},
                 .environment = Environment::of_process().for_child({}),
                 .input = input.get(),
                 .output = output ? output.get() : nowhere.get(),
                 .errors = nowhere.get()});
}

}  // namespace mk2ninja

#include "mk2ninja/os/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <unistd.h>

#include <csignal>

#include "mk2ninja/os/console.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/output_channel.h"

namespace mk2ninja {

OutputRelay::OutputRelay(Descriptor terminal, bool ends_with_reader)
    : original_(duplicate(STDOUT_FILENO)), terminal_(std::move(terminal)) {
  Pipe channel = make_output_channel(terminal_.get());
  input_ = std::move(channel.read);
  // The thread takes no signal, so a reader that has gone costs the output and not the process.
  sigset_t all;
  sigset_t before;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &before);
  thread_ = std::thread([this, ends_with_reader] { pass_on_until_stopped(ends_with_reader); });
  pthread_sigmask(SIG_SETMASK, &before, nullptr);
  redirect_output(channel.write.get());
}

void OutputRelay::pass_on_until_stopped(bool ends_with_reader) {
  pollfd watched[] = {{input_.get(), POLLIN, 0},
                      {stop_.read.get(), POLLIN, 0},
                      {ends_with_reader ? original_.get() : -1, 0, 0}};
  while (watched[1].revents == 0) {
    const bool has_paused = poll(watched, 3, held_.empty() ? -1 : kPromptDelayMs) == 0;
    if (held_.empty()) held_since_ = precise_clock();
    if (!read_available(input_, held_)) watched[0].fd = -1;
    if (watched[2].revents != 0) {
      watched[2].fd = -1;
      if (SignalWatch::received() == 0) send_signal(getpid(), SIGTERM);
    }
    if (!held_.empty()) pass_on(has_paused);
  }
}

void OutputRelay::pass_on(bool has_paused) {
  if (!terminal_) {
    write_all(original_.get(), std::exchange(held_, {}));
    return;
  }
  is_on_terminal_ |=
      (has_paused && !held_.ends_with('\n')) || precise_clock() - held_since_ > kLongestHeld;
  if (!is_on_terminal_) return;
  // The reader may have left its status line on the terminal, so each new line erases that first.
  const bool starts_line = !std::exchange(is_within_line_, !held_.ends_with('\n'));
  write_all(terminal_.get(), concat(starts_line ? kEraseLine : "", std::exchange(held_, {})));
}

Descriptor OutputRelay::finish() {
  if (!thread_.joinable()) return {};
  redirect_output(original_.get());
  write_all(stop_.write.get(), "x");
  thread_.join();
  const bool is_open = read_available(input_, held_);
  write_all(original_.get(), held_);
  return is_open ? std::move(input_) : Descriptor();
}

void copy_in_background(const Descriptor& input, int output) {
  const Descriptor nowhere(open("/dev/null", O_WRONLY | O_CLOEXEC));
  fcntl(input.get(), F_SETFL, 0);
  start_process({.arguments = {"cat"},
                 .environment = Environment::of_process().for_child({}),
                 .input = input.get(),
                 .output = output >= 0 ? output : nowhere.get(),
                 .errors = nowhere.get()});
}

}  // namespace mk2ninja

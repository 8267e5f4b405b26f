#include "mk2ninja/os/terminal.h"

#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>

#include "linux/file_calls.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/environment.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

constexpr int kOpenFlags = O_RDWR | O_NOCTTY | O_CLOEXEC;

/// Neither end is open if the system has none to give.
Pipe make_pseudo_terminal(const winsize& size) {
  Descriptor ours(posix_openpt(kOpenFlags));
  if (!ours || unlockpt(ours.get()) != 0) return {};
  Descriptor theirs = open_terminal_peer(ours, kOpenFlags);
  termios modes{};
  if (!theirs || tcgetattr(theirs.get(), &modes) != 0) return {};
  modes.c_oflag &= ~static_cast<tcflag_t>(OPOST);  // The real terminal adds the carriage returns.
  tcsetattr(theirs.get(), TCSANOW, &modes);
  ioctl(theirs.get(), TIOCSWINSZ, &size);
  return {std::move(ours), std::move(theirs)};
}

/// Returns errno.
int set_lock(int terminal, short type, int command) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  return fcntl(terminal, command, &lock) == 0 ? 0 : errno;
}

}  // namespace

Pipe make_output_channel(int destination) {
  winsize size{};
  Pipe channel = ioctl(destination, TIOCGWINSZ, &size) == 0 ? make_pseudo_terminal(size) : Pipe();
  if (!channel.read) channel = make_pipe();
  fcntl(channel.read.get(), F_SETFL, O_NONBLOCK);
  return channel;
}

bool read_available(const Descriptor& channel, std::string& out) {
  // A process in the background may write for ever, so we stop after more than a channel holds.
  constexpr std::size_t kMostAtOnce = 2 << 20;
  char buffer[16384];
  for (const std::size_t before = out.size(); out.size() - before < kMostAtOnce;) {
    const ssize_t size = read(channel.get(), buffer, sizeof buffer);
    if (size <= 0) return size < 0 && (errno == EAGAIN || errno == EINTR);
    out.append(buffer, static_cast<std::size_t>(size));
  }
  return true;
}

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
    if (held_.empty()) held_since_ = monotonic_clock();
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
      (has_paused && !held_.ends_with('\n')) || monotonic_clock() - held_since_ > kLongestHeld;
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

Descriptor refer_to(int descriptor) {
  const Descriptor reference = open_reference(descriptor);
  return Descriptor(fcntl(reference.get(), F_DUPFD_CLOEXEC, kAboveInheritedDescriptors));
}

void lead_to_screen(Launch& launch, const Descriptor& channel, const Descriptor& terminal) {
  if (channel) launch.passed.emplace_back(channel.get(), kChannelDescriptor);
  if (terminal) {
    launch.passed.emplace_back(terminal.get(), kTerminalDescriptor);
  } else {
    launch.closed.push_back(kTerminalDescriptor);
  }
}

bool was_led_to_screen() {
  return lead_to_same_file(kChannelDescriptor, STDOUT_FILENO) &&
         lead_to_same_file(kChannelDescriptor, STDERR_FILENO);
}

Descriptor open_inherited_terminal() {
  return open_if_terminal(path_of_own_descriptor(kTerminalDescriptor));
}

bool awaits_input(int terminal) {
  // From the background we must not read, and the modes are another program's.
  if (const pid_t front = tcgetpgrp(terminal); front > 0 && front != getpgrp()) return false;
  termios modes{};
  if (tcgetattr(terminal, &modes) != 0) return false;
  if ((modes.c_lflag & ECHO) == 0 || (modes.c_lflag & ICANON) == 0) return true;
  // Linux lets one reader in at a time, even for no bytes.
  const Descriptor input(
      open(path_of_own_descriptor(terminal).c_str(), O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC));
  char unused = 0;
  return input && read(input.get(), &unused, 0) < 0 && errno == EAGAIN;
}

void lock_terminal_for_job(int terminal) {
  // Drawing the status line takes no time, but its process may have been stopped, so we give up.
  constexpr int kMostTries = 50;
  for (int tries = 0; tries < kMostTries && set_lock(terminal, F_RDLCK, F_SETLK) == EAGAIN;
       ++tries) {
    usleep(1000);
  }
}

bool try_lock_terminal_for_status(int terminal) {
  return set_lock(terminal, F_WRLCK, F_SETLK) != EAGAIN;
}

void unlock_terminal(int terminal) { set_lock(terminal, F_UNLCK, F_SETLK); }

}  // namespace mk2ninja

#include "mk2ninja/os/output_channel.h"

#include <fcntl.h>
#include <sys/ioctl.h>
#include <termios.h>
#include <unistd.h>

#include <cerrno>
#include <cstdlib>

#include "linux/file_calls.h"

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

}  // namespace mk2ninja

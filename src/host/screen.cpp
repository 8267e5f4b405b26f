#include "mk2ninja/host/screen.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "mk2ninja/host/proc.h"

namespace mk2ninja {

namespace {

/// Just below the one for reports.
constexpr int kTerminal = 117;
constexpr int kChannel = 118;

std::string path_of(int descriptor) { return concat("/proc/self/fd/", std::to_string(descriptor)); }

bool is_same_file(int a, int b) {
  struct stat first {};
  struct stat second {};
  return fstat(a, &first) == 0 && fstat(b, &second) == 0 && first.st_dev == second.st_dev &&
         first.st_ino == second.st_ino;
}

/// Returns errno.
int set_lock(int terminal, short type, int command) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  return fcntl(terminal, command, &lock) == 0 ? 0 : errno;
}

}  // namespace

Descriptor refer_to(int descriptor) {
  // Out of the way of all the numbers that a child gets.
  constexpr int kLowest = 128;
  const Descriptor reference(open(path_of(descriptor).c_str(), O_PATH | O_CLOEXEC));
  return Descriptor(fcntl(reference.get(), F_DUPFD_CLOEXEC, kLowest));
}

void lead_to_screen(Launch& launch, const Descriptor& channel, const Descriptor& terminal) {
  if (channel) launch.passed.emplace_back(channel.get(), kChannel);
  if (terminal) {
    launch.passed.emplace_back(terminal.get(), kTerminal);
  } else {
    launch.closed.push_back(kTerminal);
  }
}

bool was_led_to_screen() {
  return is_same_file(kChannel, STDOUT_FILENO) && is_same_file(kChannel, STDERR_FILENO);
}

Descriptor open_inherited_terminal() { return open_if_terminal(path_of(kTerminal)); }

void lock_terminal_for_job(int terminal) {
  // The status line takes no time, but its process may have been stopped.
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

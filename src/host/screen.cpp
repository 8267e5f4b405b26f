#include "mk2ninja/host/screen.h"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>

#include "mk2ninja/host/output_relay.h"

namespace mk2ninja {

namespace {

/// Just below the one for reports.
constexpr int kTerminal = 117;
constexpr int kChannel = 118;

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

void lead_to_screen(Launch& launch, int channel, int terminal) {
  launch.output = launch.errors = channel;
  // By then the channel is the child's own output, whatever its number is here.
  launch.passed.emplace_back(STDOUT_FILENO, kChannel);
  if (terminal >= 0 && terminal != kTerminal) launch.passed.emplace_back(terminal, kTerminal);
}

bool was_led_to_screen() {
  const bool was_led =
      is_same_file(kChannel, STDOUT_FILENO) && is_same_file(kChannel, STDERR_FILENO);
  keep_from_children(kChannel);
  return was_led;
}

int inherited_terminal() { return isatty(kTerminal) != 0 ? kTerminal : -1; }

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

#include "mk2ninja/os/screen.h"

#include <fcntl.h>
#include <unistd.h>

#include <cerrno>

#include "inherited_descriptors.h"
#include "linux/file_calls.h"
#include "mk2ninja/os/descriptors.h"
#include "mk2ninja/os/kernel_files.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {

namespace {

/// Returns errno.
int set_lock(int terminal, short type, int command) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  return fcntl(terminal, command, &lock) == 0 ? 0 : errno;
}

}  // namespace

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

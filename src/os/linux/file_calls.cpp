#include "file_calls.h"

#include <sys/ioctl.h>

#include "mk2ninja/os/kernel_files.h"

namespace mk2ninja {

Descriptor open_reference(int descriptor) {
  return Descriptor(open(path_of_own_descriptor(descriptor).c_str(), O_PATH | O_CLOEXEC));
}

Descriptor open_terminal_peer(const Descriptor& master, int flags) {
  return Descriptor(ioctl(master.get(), TIOCGPTPEER, flags));
}

bool set_lock_of_open_file(const Descriptor& file, const struct flock& lock) {
  return fcntl(file.get(), F_OFD_SETLK, &lock) == 0;
}

}  // namespace mk2ninja

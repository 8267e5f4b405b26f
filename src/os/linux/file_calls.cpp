#include "file_calls.h"

#include <dirent.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include <cerrno>

#include "../timespec.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {

Descriptor open_reference(int descriptor) {
  return Descriptor(open(path_of_own_descriptor(descriptor).c_str(), O_PATH | O_CLOEXEC));
}

Descriptor open_terminal_peer(const Descriptor& master, int flags) {
  return Descriptor(ioctl(master.get(), TIOCGPTPEER, flags));
}

Descriptor open_unnamed_file(const std::string& directory) {
  return Descriptor(open(directory.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, 0600));
}

bool give_name(const Descriptor& unnamed_file, const std::string& path) {
  return linkat(AT_FDCWD, path_of_own_descriptor(unnamed_file.get()).c_str(), AT_FDCWD,
                path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

bool set_lock_of_open_file(const Descriptor& file, const struct flock& lock) {
  return fcntl(file.get(), F_OFD_SETLK, &lock) == 0;
}

// The parts of files.h that need calls which only Linux has.

static_assert(EntryType{DT_DIR} == EntryType::directory &&
              EntryType{DT_REG} == EntryType::regular && EntryType{DT_LNK} == EntryType::link);

Time file_clock() { return read_clock(CLOCK_REALTIME_COARSE); }

int read_directory(const char* path, const OnEntry& on_entry) {
  const Descriptor handle(open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  if (!handle) return errno;
  alignas(dirent64) char buffer[32768];
  for (ssize_t size = 0; (size = getdents64(handle.get(), buffer, sizeof buffer)) > 0;) {
    for (ssize_t at = 0; at < size;) {
      const auto* entry = reinterpret_cast<const dirent64*>(buffer + at);
      const std::string_view name = buffer + at + offsetof(dirent64, d_name);
      at += entry->d_reclen;
      if (name != "." && name != "..") on_entry(name, static_cast<EntryType>(entry->d_type));
    }
  }
  return 0;
}

Descriptor anonymous_file() {
  Descriptor file(memfd_create("output", MFD_CLOEXEC));
  if (file) fcntl(file.get(), F_SETFL, O_APPEND);
  return file;
}

}  // namespace mk2ninja

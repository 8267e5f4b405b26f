// What the portable files of this layer need of descriptors, and POSIX does not offer.
#pragma once

#include <fcntl.h>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// A descriptor that tells which file is open under `descriptor`, but can neither read nor write.
Descriptor open_reference(int descriptor);
/// The end of a pseudo-terminal that a child gets. This works even if /dev/pts is not ours.
Descriptor open_terminal_peer(const Descriptor& master, int flags);
/// A new file that is gone once it is closed, unless it has been given a name. The result is not
/// open if the directory's file system has no such files.
Descriptor open_unnamed_file(const std::string& directory);
bool give_name(const Descriptor& unnamed_file, const std::string& path);
/// Takes or releases a lock without waiting. The lock belongs to this opening of the file, and not
/// to the process.
bool set_lock_of_open_file(const Descriptor& file, const struct flock& lock);

}  // namespace mk2ninja

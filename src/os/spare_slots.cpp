#include "mk2ninja/os/spare_slots.h"

#include <fcntl.h>

#include <algorithm>

#include "linux/file_calls.h"

namespace mk2ninja {

SpareSlots::SpareSlots(const std::string& path, int count)
    : file_(open_lock_file(path)), count_(count) {}

bool SpareSlots::set_lock(int slot, short type) {
  struct flock lock {};
  lock.l_type = type;
  lock.l_whence = SEEK_SET;
  lock.l_start = slot;
  lock.l_len = 1;
  return set_lock_of_open_file(file_, lock);
}

bool SpareSlots::claim(int usable) {
  for (int slot = 0; slot < std::min(usable, count_); ++slot) {
    if (has(held_, slot) || !set_lock(slot, F_WRLCK)) continue;
    held_.insert(std::upper_bound(held_.begin(), held_.end(), slot), slot);
    return true;
  }
  return false;
}

void SpareSlots::release() {
  set_lock(held_.back(), F_UNLCK);
  held_.pop_back();
}

}  // namespace mk2ninja

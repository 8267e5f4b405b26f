#pragma once

#include <string>
#include <vector>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Job slots that several executors claim beyond the one that each was started with.
/// They are locks on the bytes of a file, so a process that dies gives its slots back.
class SpareSlots {
 public:
  SpareSlots(const std::string& path, int count);
  /// Claims one of the first `usable` slots.
  bool claim(int usable);
  /// Gives back the highest slot.
  void release();
  /// Whether a slot is held that is not among the first `usable`.
  bool holds_beyond(int usable) const { return !held_.empty() && held_.back() >= usable; }
  int held() const { return static_cast<int>(held_.size()); }

 private:
  bool set_lock(int slot, short type);

  Descriptor file_;
  int count_;
  std::vector<int> held_;  // Sorted.
};

}  // namespace mk2ninja

#pragma once

#include <algorithm>
#include <ctime>
#include <limits>

#include "mk2ninja/os/clock.h"

namespace mk2ninja {

/// A time beyond the range of `Time` becomes one near the end of that range.
inline Time to_time(const timespec& time) {
  constexpr Time kLimit = std::numeric_limits<Time>::max() / kSecond - 2;
  return std::clamp<Time>(time.tv_sec, -kLimit, kLimit) * kSecond + time.tv_nsec;
}

inline Time read_clock(clockid_t clock) {
  timespec now{};
  clock_gettime(clock, &now);
  return to_time(now);
}

}  // namespace mk2ninja

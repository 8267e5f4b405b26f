#pragma once

#include <cstdint>

namespace mk2ninja {

/// Nanoseconds since the epoch.
using Time = std::int64_t;
inline constexpr Time kSecond = 1'000'000'000;
inline constexpr Time kMillisecond = kSecond / 1000;
inline constexpr Time kDay = kSecond * 3600 * 24;

/// The time of day. Files get their times from a coarser clock, which `Disk::now` reads.
class Clock {
 public:
  virtual ~Clock() = default;
  virtual Time now() const = 0;
};

const Clock& real_clock();
/// What the real clock says, for code that only measures how long something takes.
Time wall_clock();

/// It tells no date, but never goes back, and is the same for all processes of the machine.
Time monotonic_clock();

void sleep_for(Time duration);

}  // namespace mk2ninja

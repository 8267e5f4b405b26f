#pragma once

#include <cstdint>

namespace mk2ninja {

/// Nanoseconds since the epoch.
using Time = std::int64_t;
inline constexpr Time kSecond = 1'000'000'000;
inline constexpr Time kMillisecond = kSecond / 1000;
inline constexpr Time kDay = kSecond * 3600 * 24;

class Clock {
 public:
  virtual ~Clock() = default;
  /// The time of day. Files get their times from a coarser clock, which `Disk::now` reads.
  virtual Time now() const = 0;
  /// For durations and order. It never goes back, and is the same for all processes of the machine.
  virtual Time monotonic() const = 0;
};

const Clock& real_clock();
/// The two times of the real clock, for code that no test has to wind.
Time wall_clock();

Time monotonic_clock();

void sleep_for(Time duration);

}  // namespace mk2ninja

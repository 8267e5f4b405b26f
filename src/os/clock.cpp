#include "mk2ninja/os/clock.h"

#include <thread>

#include "timespec.h"

namespace mk2ninja {

namespace {

class RealClock final : public Clock {
 public:
  Time now() const override { return wall_clock(); }
  Time monotonic() const override { return monotonic_clock(); }
};

}  // namespace

const Clock& real_clock() {
  static const RealClock clock;
  return clock;
}

Time wall_clock() { return read_clock(CLOCK_REALTIME); }

Time monotonic_clock() { return read_clock(CLOCK_MONOTONIC); }

void sleep_for(Time duration) { std::this_thread::sleep_for(std::chrono::nanoseconds(duration)); }

}  // namespace mk2ninja

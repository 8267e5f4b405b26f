#include "mk2ninja/host/clock.h"

#include "timespec.h"

namespace mk2ninja {

namespace {

class RealClock final : public Clock {
 public:
  Time now() const override { return precise_clock(); }
};

}  // namespace

const Clock& real_clock() {
  static const RealClock clock;
  return clock;
}

Time precise_clock() { return read_clock(CLOCK_REALTIME); }

}  // namespace mk2ninja

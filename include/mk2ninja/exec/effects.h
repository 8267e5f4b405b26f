#pragma once

#include "mk2ninja/exec/events.h"
#include "mk2ninja/exec/job_slots.h"
#include "mk2ninja/exec/stable_shells.h"
#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// Runs `$(shell)` calls as steps, writes files and prints messages.
class RealEffects final : public Effects {
 public:
  RealEffects(Reuse& reuse, const Environment& environment, const JobSlots& slots,
              const BuildEvents& events)
      : reuse_(reuse),
        console_(reuse.console()),
        environment_(environment),
        slots_(slots),
        events_(events) {}
  void perform(Effect& effect) override;

  StableShells stable_shells;

 private:
  void run_shell(Effect& effect);

  Reuse& reuse_;
  Console& console_;
  const Environment& environment_;
  const JobSlots& slots_;
  const BuildEvents& events_;
};

}  // namespace mk2ninja

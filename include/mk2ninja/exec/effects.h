#pragma once

#include "mk2ninja/exec/stable_shells.h"
#include "mk2ninja/facts/effects.h"
#include "mk2ninja/reuse/reuse.h"
#include "mk2ninja/ui/stats.h"

namespace mk2ninja {

class TraceListener;

/// Runs `$(shell)` calls as steps, writes files and prints messages.
class RealEffects final : public Effects {
 public:
  /// Adds to how a command starts, and gives the listener for its system calls, if any.
  using Prepare = std::function<TraceListener*(Launch&)>;

  RealEffects(Reuse& reuse, const Environment& environment, Stats& stats, Prepare prepare)
      : reuse_(reuse),
        console_(reuse.console()),
        environment_(environment),
        stats_(stats),
        prepare_(std::move(prepare)) {}
  void perform(Effect& effect) override;

  StableShells stable_shells;

 private:
  void run_shell(Effect& effect);

  Reuse& reuse_;
  Console& console_;
  const Environment& environment_;
  Stats& stats_;
  Prepare prepare_;
};

}  // namespace mk2ninja

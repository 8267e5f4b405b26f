#pragma once

#include "mk2ninja/host/effects.h"
#include "mk2ninja/host/stats.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

class RealEffects final : public Effects {
 public:
  /// `prepare` adds to how a command starts.
  RealEffects(Reuse& reuse, const Environment& environment, Stats& stats,
              std::function<void(Launch&)> prepare)
      : reuse_(reuse),
        console_(reuse.console()),
        environment_(environment),
        stats_(stats),
        prepare_(std::move(prepare)) {}
  void perform(Effect& effect) override;

 private:
  void run_shell(Effect& effect);

  Reuse& reuse_;
  Console& console_;
  const Environment& environment_;
  Stats& stats_;
  std::function<void(Launch&)> prepare_;
};

}  // namespace mk2ninja

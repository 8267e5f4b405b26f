#pragma once

#include "mk2ninja/host/console.h"
#include "mk2ninja/host/environment.h"
#include "mk2ninja/host/observations.h"
#include "mk2ninja/host/process.h"
#include "mk2ninja/host/stats.h"

namespace mk2ninja {

/// Carries out what a makefile asks of the world. Tests and fuzzers supply one that runs nothing.
class Effects {
 public:
  virtual ~Effects() = default;
  /// Fills in the effect's output and status.
  virtual void perform(Effect& effect) = 0;
};

class RealEffects final : public Effects {
 public:
  /// `prepare` has the last word on how a command starts.
  RealEffects(Console& console, const Environment& environment, Stats& stats,
              std::function<void(Launch&)> prepare)
      : console_(console), environment_(environment), stats_(stats), prepare_(std::move(prepare)) {}
  void perform(Effect& effect) override;

 private:
  void run_shell(Effect& effect);

  Console& console_;
  const Environment& environment_;
  Stats& stats_;
  std::function<void(Launch&)> prepare_;
};

}  // namespace mk2ninja

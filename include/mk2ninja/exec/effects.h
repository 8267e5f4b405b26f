#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/pattern.h"
#include "mk2ninja/exec/events.h"
#include "mk2ninja/exec/job_slots.h"
#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// The results of the `$(shell)` calls that `--stable-shell` vouches for. All makes of a tree share
/// them, whatever their goals and variables, until the user translates again.
class StableShells {
 public:
  StableShells() = default;
  StableShells(const Strings& expressions, std::string_view state_folder);

  /// Fills in the result of an earlier run. Returns false if the command has to run.
  bool recall(Effect& call) const;
  void keep(const Effect& call) const;

 private:
  std::optional<std::string> path_for(const Effect& call) const;

  RegexSet commands_;
  std::string folder_;
};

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

#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/pattern.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/reuse.h"
#include "mk2ninja/ui/stats.h"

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

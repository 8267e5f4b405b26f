// `--stable-shell`, and the advice to use it.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/pattern.h"
#include "mk2ninja/facts/observations.h"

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

  /// Call after each run of a command. Once it has been slow and given the same result three times
  /// in a row, this returns a line for the user, and then never again.
  std::optional<std::string> advise(const Effect& call, Time duration) const;

 private:
  std::string path_for(const Effect& call) const;
  bool is_vouched_for(const Effect& call) const;

  RegexSet commands_;
  std::string folder_;
};

}  // namespace mk2ninja

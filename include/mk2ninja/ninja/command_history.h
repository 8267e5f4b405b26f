#pragma once

#include <set>
#include <string>
#include <unordered_map>

#include "mk2ninja/ninja/decisions.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

/// Remembers when each target's command last changed, for `--track-commands`.
///
/// The change becomes a stamp file with that time, and the stamp an input. Unlike Ninja's own log,
/// this leaves alone what was built before the history began.
class CommandHistory {
 public:
  CommandHistory(const Layout& layout, const GlobalVariables& variables);

  /// Notes the target's command. Returns the stamp of its last change, if there was one and
  /// changes are `tracked`.
  Name note(const Node& node, const Foreseen& foreseen, bool tracked);
  /// Writes the history and the stamps, and returns the paths of the stamps.
  Strings save() const;

 private:
  struct Entry {
    Hash target = 0;
    Hash command = 0;
    Time changed = 0;
  };
  std::string stamp_path(Time time) const;

  const Layout& layout_;
  const GlobalVariables& variables_;
  std::unordered_map<Hash, Entry> before_;
  std::vector<Entry> now_;
  std::set<Time> stamps_;
  const EnvironmentChanges* hashed_environment_ = nullptr;
  Hash environment_hash_ = 0;
  Time time_ = file_clock() + 1;  // After anything that has been built so far.
};

}  // namespace mk2ninja

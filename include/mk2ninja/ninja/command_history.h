// When the command of each target last changed. Unlike a snapshot, this outlasts an upgrade.
#pragma once

#include <unordered_map>
#include <vector>

#include "mk2ninja/base/text.h"
#include "mk2ninja/exec/events.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

struct CommandHistory {
  struct Entry {
    Hash target = 0;
    Hash command = 0;
    Time changed = 0;  ///< 0 if the command is the first that the target has had.

    bool operator==(const Entry&) const = default;
  };
  std::vector<Entry> entries;

  /// It is empty if the file is missing or damaged. It has the commands that OtherCommands has
  /// noted.
  static CommandHistory load(const Layout& layout);
  void save(const Layout& layout) const;
};

Hash hash_environment(const EnvironmentChanges& environment, const GlobalVariables& variables);
Hash hash_commands(const ExpandedRecipe& recipe, Hash environment);

/// Tells the history of the files that a call with its own variables builds with other commands.
class OtherCommands final : public BuildListener {
 public:
  explicit OtherCommands(Layout layout);

  void session_prepared(Session& session) override;
  /// A note is written before the recipe starts, since the call may be killed.
  void job_started(Job& job) override;

 private:
  Layout layout_;
  const GlobalVariables* variables_ = nullptr;
  std::unordered_map<Hash, Hash> last_commands_;
};

// For `--track-commands`: finds when each target's command last changed. The change becomes a
// stamp file with that time, and the stamp an input. Unlike Ninja's own log, this leaves alone what
// was built before the history began.
//
//     a.o: a.c ; cc $(CFLAGS) -c a.c        With new CFLAGS:  build a.o: ... | parts/changed-TIME

struct Handovers;
struct Roles;
struct SpeculatedRecipes;
struct Survey;

struct ChangedCommands {
  /// It is kept even without the option, which may be given later.
  CommandHistory history;
  NodeMap<Time> last_change;  ///< 0 if there was none.
  std::vector<const Node*> just_changed;
};

/// A command that is not as `before` has it has changed `now`.
ChangedCommands find_changed_commands(const Survey& survey, const SpeculatedRecipes& recipes,
                                      const Roles& roles, const Handovers& handovers,
                                      const GlobalVariables& variables,
                                      const CommandHistory& before, Time now);

}  // namespace mk2ninja

// When the command of each target last changed. Unlike a snapshot, this outlasts an upgrade.
#pragma once

#include <unordered_map>
#include <vector>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/exec/events.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/files.h"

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

}  // namespace mk2ninja

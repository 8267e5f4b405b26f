// What would make the translation stale, and how Ninja is told to look out for it.
#pragma once

#include <string>

#include "mk2ninja/ninja/decisions.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/state/check.h"
#include "mk2ninja/state/record_file.h"

namespace mk2ninja {

/// What every edge that calls us needs to know about the translation.
struct TreeInfo {
  std::string directory;
  std::string program;
  std::string settings_id;
  bool depends_on_call = false;
  bool has_unwatched_depfiles = false;
};

struct GoalLists {
  std::vector<Name> settled;      ///< Targets that the check keeps up to date.
  std::vector<Name> handed_over;  ///< Goals that go to the executor as a whole.
  std::vector<Name> unusual;      ///< See Lowering::unusual_goals.
};

struct Watch {
  Observations observations;
  SecondaryFiles secondary_files;
  Strings own_files;  ///< The manifest needs them.
  Hash manifest = 0;
  /// Timestamps cannot tell whether the observations hold, so the check runs on every build.
  bool always = false;
  /// Some makefile has a rule that runs every time.
  bool remakes = false;
  /// The makefiles knew that they had been restarted, which the next run will not be.
  bool after_restart = false;
  GoalLists goals;

  /// Ends the recording. The depfiles that went to Ninja's deps log are left out.
  static Watch of(Lowering& lowering);

  /// The first thing that has changed, apart from the observations. Empty if nothing has.
  std::string other_change(const Layout& layout);
  /// Rewrites the inputs of the regeneration edge.
  void write_inputs(const Layout& layout, const std::string& program) const;
  /// Also makes that edge's output newer than its inputs if all still holds, and old otherwise.
  void settle(const Layout& layout, const std::string& program);
};

void add_watch(RecordWriter& writer, const TreeInfo& info, const Watch& watch);
TreeInfo stored_info(const RecordReader& reader);
GoalLists stored_goal_lists(const RecordReader& reader);
/// Without its goal lists.
Watch stored_watch(const RecordReader& reader);

}  // namespace mk2ninja

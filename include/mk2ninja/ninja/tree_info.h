// What the snapshot tells every edge about the translation.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/state/record_file.h"

namespace mk2ninja {

struct TreeInfo {
  std::string directory;
  std::string program;
  std::string settings_id;
  bool depends_on_call = false;
  std::string default_goal;  ///< See Lowering::default_goal.
};

/// For `--track-commands`: the target is out of date if it is older than the stamp.
struct ChangedCommand {
  Name target;
  Name stamp;
};

struct GoalLists {
  std::vector<Name> settled;      ///< Targets that the check keeps up to date.
  std::vector<Name> handed_over;  ///< Goals that go to the executor as a whole.
  std::vector<Name> unusual;      ///< See Lowering::unusual_goals.
  std::vector<Name> left_out;     ///< See Plan::left_out.
  std::vector<ChangedCommand> changed_commands;
};

void add_tree_info(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals);
TreeInfo stored_info(const RecordReader& reader);
GoalLists stored_goal_lists(const RecordReader& reader);

}  // namespace mk2ninja

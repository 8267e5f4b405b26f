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
};

struct GoalLists {
  std::vector<Name> settled;      ///< Targets that the check keeps up to date.
  std::vector<Name> handed_over;  ///< Goals that go to the executor as a whole.
  std::vector<Name> unusual;      ///< See Lowering::unusual_goals.
};

void add_tree_info(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals);
TreeInfo stored_info(const RecordReader& reader);
GoalLists stored_goal_lists(const RecordReader& reader);

}  // namespace mk2ninja

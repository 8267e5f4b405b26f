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
  bool depends_on_goals = false;  ///< See Lowering::reads_goals.
  bool has_database = false;      ///< The snapshot has all of the rules.
  std::string default_goal;       ///< See Lowering::default_goal.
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
  std::vector<ChangedCommand> changed_commands;
};

/// Many names, of which a build asks for one or two. They are one text, which needs no decoding.
struct NameList {
  std::string lines = "\n";

  void add(std::string_view name) { lines.append(name).push_back('\n'); }
  bool has(std::string_view name) const { return contains(lines, concat("\n", name, "\n")); }
  Strings all() const;
};

struct NameLists {
  NameList targets;    ///< Of the manifest.
  NameList variables;  ///< Those for which the environment would make a difference.
  NameList made_files;
};

void add_tree_info(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals,
                   const NameLists& names);
NameList stored_targets(const RecordReader& reader);
NameList stored_variables(const RecordReader& reader);
NameList stored_made_files(const RecordReader& reader);
TreeInfo stored_info(const RecordReader& reader);
GoalLists stored_goal_lists(const RecordReader& reader);

}  // namespace mk2ninja

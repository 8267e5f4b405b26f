// The snapshot of a translated tree: what it tells every edge about the translation. The same file
// has the records of the database and of the fallback edges, which make/snapshot reads and writes.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/secrets.h"

namespace mk2ninja {

struct TreeInfo {
  std::string directory;
  std::string program;
  std::string settings_id;
  /// The makefiles use MAKECMDGOALS, so a call with other goals must read them anew.
  bool makefiles_read_goals = false;
  bool has_database = false;  ///< The snapshot has all of the rules.
  std::string default_goal;   ///< Empty if the translation named its goals.

  auto fields() {
    return std::tie(directory, program, settings_id, makefiles_read_goals, has_database,
                    default_goal);
  }
};

/// For `--track-commands`: the target is out of date if it is older than the stamp.
struct ChangedCommand {
  Name target;
  Name stamp;

  auto fields() { return std::tie(target, stamp); }
};

struct GoalLists {
  std::vector<Name> made_with_makefiles;  ///< Targets that the check keeps up to date.
  std::vector<Name> handed_over;          ///< Goals that go to the executor as a whole.
  std::vector<Name> different_as_goals;   ///< Their edges are wrong when they are the goal.
  std::vector<ChangedCommand> changed_commands;

  auto fields() {
    return std::tie(made_with_makefiles, handed_over, different_as_goals, changed_commands);
  }
};

/// Many names, of which a build asks for one or two. They are one text, which needs no decoding.
struct NameList {
  std::string lines = "\n";

  void add(std::string_view name) { lines.append(name).push_back('\n'); }
  bool has(std::string_view name) const { return contains(lines, concat("\n", name, "\n")); }
  Strings all() const;
  auto fields() { return std::tie(lines); }
};

struct NameLists {
  NameList targets;    ///< Those of the manifest.
  NameList variables;  ///< Those for which the environment would make a difference.
  NameList made_files;
};

/// Each record is verified when it is read, so any function here may throw Damaged.
class TreeSnapshot {
 public:
  static void write(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals,
                    const NameLists& names);
  explicit TreeSnapshot(const Layout& layout);

  const RecordReader& reader() const { return reader_; }
  const TreeInfo& info() const { return info_; }
  GoalLists goal_lists() const;
  NameList targets() const;
  NameList variables() const;
  NameList made_files() const;

 private:
  StoredFile file_;
  RecordReader reader_;
  TreeInfo info_;
};

}  // namespace mk2ninja

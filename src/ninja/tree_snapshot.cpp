#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {

namespace {

constexpr std::string_view kInfo = "info";
constexpr std::string_view kGoals = "goals";
constexpr std::string_view kTargets = "targets";
constexpr std::string_view kVariables = "variable names";
constexpr std::string_view kMadeFiles = "made files";

}  // namespace

Strings NameList::all() const {
  const std::vector<std::string_view> names = split(std::string_view(lines).substr(1));
  return {names.begin(), names.end()};
}

void TreeSnapshot::write(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals,
                         const NameLists& names) {
  writer.add_encoded(kInfo, info);
  writer.add_encoded(kGoals, goals);
  writer.add_encoded(kTargets, names.targets);
  writer.add_encoded(kVariables, names.variables);
  writer.add_encoded(kMadeFiles, names.made_files);
}

TreeSnapshot::TreeSnapshot(const Layout& layout)
    : file_(layout.snapshot()),
      reader_(file_.bytes(), program_identity()),
      info_(reader_.decoded<TreeInfo>(kInfo)) {}

GoalLists TreeSnapshot::goal_lists() const { return reader_.decoded<GoalLists>(kGoals); }
NameList TreeSnapshot::targets() const { return reader_.decoded<NameList>(kTargets); }
NameList TreeSnapshot::variables() const { return reader_.decoded<NameList>(kVariables); }
NameList TreeSnapshot::made_files() const { return reader_.decoded<NameList>(kMadeFiles); }

}  // namespace mk2ninja

#include "mk2ninja/ninja/tree_info.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, TreeInfo& info) {
  transfer_all(codec, info.directory, info.program, info.settings_id, info.depends_on_goals,
               info.has_database, info.default_goal);
}

template <typename Codec>
void transfer(Codec& codec, ChangedCommand& change) {
  transfer_all(codec, change.target, change.stamp);
}

template <typename Codec>
void transfer(Codec& codec, GoalLists& lists) {
  transfer_all(codec, lists.settled, lists.handed_over, lists.unusual, lists.changed_commands);
}

void add_tree_info(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals,
                   const NameLists& names) {
  Encoder encoder;
  encode(encoder, info);
  writer.add("info", encoder);
  encode(encoder, goals);
  writer.add("goals", encoder);
  encode(encoder, names.targets.lines);
  writer.add("targets", encoder);
  encode(encoder, names.variables.lines);
  writer.add("variable names", encoder);
  encode(encoder, names.made_files.lines);
  writer.add("made files", encoder);
}

Strings NameList::all() const {
  Strings names;
  for (std::string_view rest = std::string_view(lines).substr(1); !rest.empty();) {
    names.emplace_back(take_line(rest));
  }
  return names;
}

NameList stored_targets(const RecordReader& reader) {
  return {reader.decoded<std::string>("targets")};
}

NameList stored_variables(const RecordReader& reader) {
  return {reader.decoded<std::string>("variable names")};
}

NameList stored_made_files(const RecordReader& reader) {
  return {reader.decoded<std::string>("made files")};
}

TreeInfo stored_info(const RecordReader& reader) { return reader.decoded<TreeInfo>("info"); }

GoalLists stored_goal_lists(const RecordReader& reader) {
  return reader.decoded<GoalLists>("goals");
}

}  // namespace mk2ninja

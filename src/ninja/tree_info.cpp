#include "mk2ninja/ninja/tree_info.h"

namespace mk2ninja {

template <typename Codec>
void transfer(Codec& codec, TreeInfo& info) {
  transfer_all(codec, info.directory, info.program, info.settings_id, info.depends_on_call,
               info.default_goal);
}

template <typename Codec>
void transfer(Codec& codec, ChangedCommand& change) {
  transfer_all(codec, change.target, change.stamp);
}

template <typename Codec>
void transfer(Codec& codec, GoalLists& lists) {
  transfer_all(codec, lists.settled, lists.handed_over, lists.unusual, lists.left_out,
               lists.changed_commands);
}

void add_tree_info(RecordWriter& writer, const TreeInfo& info, const GoalLists& goals) {
  Encoder encoder;
  encode(encoder, info);
  writer.add("info", encoder);
  encode(encoder, goals);
  writer.add("goals", encoder);
}

TreeInfo stored_info(const RecordReader& reader) { return reader.decoded<TreeInfo>("info"); }

GoalLists stored_goal_lists(const RecordReader& reader) {
  return reader.decoded<GoalLists>("goals");
}

}  // namespace mk2ninja

#pragma once

#include <algorithm>

#include "mk2ninja/exec/file_times.h"
#include "mk2ninja/exec/goal.h"

namespace mk2ninja {

/// Decides whether a target is out of date, from its time and from what has become of its
/// prerequisites.
class Freshness {
 public:
  Freshness(Runtime& runtime, FileTimes& times)
      : console_(runtime.console), journal_(runtime.reuse.journal), times_(times) {}

  /// The time that the target had when the build came to it.
  Time time_before(const Node& node) const { return facts_[node].time_before; }
  void set_time_before(const Node& node, Time time) { facts_[node].time_before = time; }
  /// A prerequisite of `node` is ready. Its time counts as it is at this moment, even if the recipe
  /// of a sibling rewrites it later.
  void note_input(const Node& node, const Node& input) {
    if (node.is_made_on_demand()) journal_.note_compared(input.path);
    Time& newest = facts_[node].newest_input;
    newest = std::max(newest, time_as_input(input));
  }
  void note_remade(const Node& node) { facts_[node].was_remade = true; }
  bool was_remade(const Node& node) const { return facts_[node].was_remade; }

  /// Call once all prerequisites have been noted.
  bool is_out_of_date(const Node& node, const Goal& goal);
  /// Whether the prerequisite belongs in `$?`.
  bool is_newer(const Node& node, const Link& link, const Goal& goal);
  /// Whether the node's recipe would run even if no file had changed since the last build.
  bool is_forced(const Node& node);

 private:
  struct Facts {
    Time time_before = kMissing;
    Time newest_input = kOldest;  ///< kNewest if a prerequisite is missing.
    bool was_remade = false;
  };

  Time time_as_input(const Node& node) {
    const Time time = times_.of(node);
    // An intermediate file stands for its own prerequisites, and may be missing.
    if (node.is_made_on_demand()) return std::max(time, facts_[node].newest_input);
    return time == kMissing ? kNewest : time;
  }
  Time time_as_target(const Node& node);
  bool has_remade_prerequisite(const Node& node) const;
  void note_comparison(const Node& node);

  Console& console_;
  Journal& journal_;
  FileTimes& times_;
  NodeMap<Facts> facts_;
};

}  // namespace mk2ninja

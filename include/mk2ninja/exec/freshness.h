#pragma once

#include <algorithm>
#include <limits>
#include <optional>

#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/exec/recipe_run.h"
#include "mk2ninja/os/archive.h"

namespace mk2ninja {

/// The time of a file that `-W` names, or that `-n` pretends to have made.
inline constexpr Time kNewest = std::numeric_limits<Time>::max();
/// The time of a file that `-o` names.
inline constexpr Time kOldest = kMissing + 1;

/// Each target's modification time, read once and then remembered.
class FileTimes {
 public:
  FileTimes(const BuildContext& context, const Evaluator& evaluator, bool& has_warned_of_clock_skew)
      : context_(context), evaluator_(evaluator), has_warned_(has_warned_of_clock_skew) {}

  /// kMissing for a phony target.
  Time of(const Node& node) {
    std::optional<Time>& time = times_[node];
    return time ? *time : *(time = read(node));
  }
  void set(const Node& node, Time time) { times_[node] = time; }
  void forget(const Node& node) { times_[node].reset(); }
  /// The time that the disk gives now, whatever has been remembered.
  Time on_disk(Name path) const { return noted(path, look_at(path)); }

 private:
  /// Asks the disk, and tells nobody. Any thread may call it.
  Time look_at(Name path) const {
    return time_of_target(context_.host.disk, path, evaluator_.options.check_symlink_times);
  }
  /// Tells the journal that we have seen this time, and returns it.
  Time noted(Name path, Time time) const;
  Time read(const Node& node);
  /// Asks for the times of all files that the makefiles mention, on several threads.
  void read_ahead();
  void warn_if_in_future(Name path, Time time);

  const BuildContext& context_;
  const Evaluator& evaluator_;
  bool& has_warned_;
  NodeMap<std::optional<Time>> times_;
  NameMap<std::optional<Time>> ahead_;
  std::uint32_t ahead_generation_ = 0;  // The times in `ahead_` are good until the disk changes.
  std::size_t reads_ = 0;
  Time now_ = 0;  // The clock is read again only for a file that is newer than this.
};

/// Decides whether a target is out of date, from its time and from what has become of its
/// prerequisites.
class Freshness {
 public:
  Freshness(Console& console, Journal& journal, FileTimes& times)
      : console_(console), journal_(journal), times_(times) {}

  /// The time that the target had when the build came to it.
  Time time_before(const Node& node) const { return known_[node].time_before; }
  void set_time_before(const Node& node, Time time) { known_[node].time_before = time; }
  /// A prerequisite of `node` is ready. Its time counts as it is at this moment, even if the recipe
  /// of a sibling rewrites it later.
  void note_input(const Node& node, const Node& input) {
    if (node.is_made_on_demand()) journal_.note_compared(input.path);
    TargetTimes& known = known_[node];
    if (const Time time = time_as_input(input); time > known.newest_input) {
      known.newest_input = time;
      known.newest_name = input.name;
    }
  }
  void note_remade(const Node& node) { known_[node].was_remade = true; }
  bool was_remade(const Node& node) const { return known_[node].was_remade; }

  /// Call once all prerequisites have been noted.
  RebuildReason why_out_of_date(const Node& node, const Goal& goal);
  /// Whether the prerequisite belongs in `$?`.
  bool is_newer(const Node& node, const Prerequisite& prerequisite, const Goal& goal);
  /// Whether the node's recipe would run even if no file had changed since the last build.
  bool is_forced(const Node& node);

 private:
  struct TargetTimes {
    Time time_before = kMissing;
    Time newest_input = kOldest;  ///< kNewest if a prerequisite is missing.
    Name newest_name;
    bool was_remade = false;
  };

  Time time_as_input(const Node& node) {
    const Time time = times_.of(node);
    // An intermediate file stands for its own prerequisites, and may be missing.
    if (node.is_made_on_demand()) return std::max(time, known_[node].newest_input);
    return time == kMissing ? kNewest : time;
  }
  Time time_as_target(const Node& node);
  RebuildReason find_remade_prerequisite(const Node& node) const;
  void note_comparison(const Node& node);

  Console& console_;
  Journal& journal_;
  FileTimes& times_;
  NodeMap<TargetTimes> known_;
};

}  // namespace mk2ninja

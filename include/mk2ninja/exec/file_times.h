#pragma once

#include <limits>
#include <optional>
#include <vector>

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

/// The time of a file that `-W` names, or that `-n` pretends to have made.
inline constexpr Time kNewest = std::numeric_limits<Time>::max();
/// The time of a file that `-o` names.
inline constexpr Time kOldest = kMissing + 1;

/// Each target's modification time, read once and then remembered.
class FileTimes {
 public:
  FileTimes(Runtime& runtime, const Evaluator& evaluator)
      : runtime_(runtime), evaluator_(evaluator) {}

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
  Time look_at(Name path) const;
  /// Tells the journal that we have seen this time, and returns it.
  Time noted(Name path, Time time) const;
  Time read(const Node& node);
  /// Asks for the times of all files that the makefiles mention, on several threads.
  void read_ahead();
  void warn_if_in_future(Name path, Time time);

  Runtime& runtime_;
  const Evaluator& evaluator_;
  NodeMap<std::optional<Time>> times_;
  NameMap<std::optional<Time>> ahead_;
  std::uint32_t ahead_generation_ = 0;  // The times in `ahead_` are good until the disk changes.
  std::size_t reads_ = 0;
  Time now_ = 0;  // The clock is read again only for a file that is newer than this.
};

}  // namespace mk2ninja

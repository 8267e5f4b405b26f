// What a tree remembers of its builds: the logs of the last few, and two tables. Any of it may be
// lost, which costs an answer or some time, and never a result.
#pragma once

#include <optional>

#include "mk2ninja/facts/row_table.h"
#include "mk2ninja/history/build_log.h"
#include "mk2ninja/os/environment.h"

namespace mk2ninja {

/// What a target's recipe took when it last ran.
struct JobCost {
  Time duration = 0;
  std::uint64_t peak_memory = 0;  ///< 0 if it is not known.
  /// Not 0 once the recipe has been seen to leave its file as it was.
  std::uint64_t may_keep_target = 0;

  bool operator==(const JobCost&) const = default;
};

class History {
 public:
  static constexpr std::string_view kMemoryLedger = "memory";

  static std::string folder_in(std::string_view state_folder);
  /// For `--run` in a directory that has no state folder. Empty if there is no such place.
  static std::string folder_outside(const std::string& tree, const Environment& environment);
  /// The log of the build that is under way, or was the last.
  static std::string present_log_in(std::string_view folder);

  /// Takes our variable out of `environment`: makefiles and snapshots must not depend on it.
  explicit History(Environment& environment);

  /// Call it in the directory of our make, whose `level` is 0 at the top of a build. Below that, a
  /// folder that the make above has passed on stays.
  void use_folder(const std::string& folder, int level);
  bool is_on() const { return !folder_.empty(); }
  /// Does nothing where a sub-make finds the folder by itself.
  void pass_on(EnvironmentChanges& changes) const;
  int level() const { return level_; }
  const std::string& directory() const { return directory_; }

  /// Puts the last log among the earlier ones, unless that build was a no-op.
  void begin_build() const;
  void add(const LoggedMake& make) const;
  /// The logs of the builds before the present one. The newest comes first.
  Strings earlier_logs() const;
  std::string present_log() const { return present_log_in(folder_); }
  /// A file in the folder, which exists once this returns, if it can.
  std::string file(std::string_view name) const;

  JobCost cost_of(Name target);
  void set_cost(Name target, const JobCost& cost) { costs().put(key_of(target), cost); }
  /// The oldest time that a source is known to have had with its present bytes. `time` is its own.
  /// The bytes are remembered for the next call.
  Time same_since(Name path, Time time);

 private:
  struct Content {
    Time modified = 0;
    Time since = 0;
    Hash digest = 0;
  };

  Hash key_of(Name target) const { return hash_bytes(target.text(), make_key_); }
  RowTable<JobCost>& costs() { return costs_ ? *costs_ : costs_.emplace(file("costs")); }

  std::string folder_;
  std::string directory_;
  Hash make_key_ = 0;
  int level_ = 0;
  std::optional<RowTable<JobCost>> costs_;
  std::optional<RowTable<Content>> contents_;
};

}  // namespace mk2ninja

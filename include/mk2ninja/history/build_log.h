// What one build has done. Each of its processes adds one entry at its end, and PastBuild puts them
// together. docs/formats.md has the framing.
#pragma once

#include <string>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// A prerequisite that was newer than its target.
struct NewerInput {
  Name path;
  Time time = kMissing;  ///< Still kMissing for a header that has been removed.
  /// Its bytes are those that the target was last made from.
  bool has_same_content = false;

  auto fields() { return std::tie(path, time, has_same_content); }
};

/// A recipe that has run, or a target without one that leads to some. Names start from the
/// directory of its make.
struct LoggedJob {
  Name target;
  std::vector<Name> siblings;
  Location place;
  /// The jobs of the same entry that it had to wait for, by their positions.
  std::vector<std::uint32_t> after;
  bool has_run = false;
  /// Ninja has ordered it, so `after` is not complete.
  bool is_edge = false;

  bool is_phony = false;  ///< Also true of a target that has no recipe.
  bool has_new_command = false;
  /// The recipe uses `$?`, or writes the file only at times.
  bool decides_for_itself = false;
  std::vector<NewerInput> newer;  ///< The newest comes first.
  Name forced_by;                 ///< A prerequisite that is phony, or stays missing.
  Hash signature = 0;
  Time time_before = kMissing;
  Time time_after = kMissing;

  Time started = 0;  ///< Monotonic, as is `ended`.
  Time ended = 0;
  Time started_on_disk = 0;  ///< By the clock that files get their times from.
  std::uint64_t peak_memory = 0;
  std::vector<int> processes;
  bool has_sub_make = false;
  bool is_restored = false;
  bool has_failed = false;

  Time duration() const { return ended - started; }
  bool has_changed_target() const { return time_after != time_before; }
  /// Whether a build with this job is more than a no-op.
  bool is_work() const {
    return has_changed_target() || has_failed || (!has_sub_make && duration() >= kSecond);
  }
  auto fields() {
    return std::tie(target, siblings, place, after, has_run, is_edge, is_phony, has_new_command,
                    decides_for_itself, newer, forced_by, signature, time_before, time_after,
                    started, ended, started_on_disk, peak_memory, processes, has_sub_make,
                    is_restored, has_failed);
  }
};

/// One of our processes that has run a recipe.
struct LoggedMake {
  std::string directory;  ///< Absolute.
  std::string goals;
  int level = 0;
  std::vector<int> lineage;  ///< Its process id, and then those above it.
  int slots = 0;             ///< The `-j` of the build, if it knows of one.
  Time lead_of_wall_clock = 0;
  Time lead_of_uptime = 0;
  std::vector<LoggedJob> jobs;
  /// The inputs of a native edge that direct compiles may have made. Their times say when.
  std::vector<NewerInput> small_compiles;

  auto fields() {
    return std::tie(directory, goals, level, lineage, slots, lead_of_wall_clock, lead_of_uptime,
                    jobs, small_compiles);
  }
};

/// The shell of a native edge has started it without us, since its target was missing.
struct LoggedCompile {
  Name target;
  Time uptime = 0;  ///< At its start.
};

struct BuildLog {
  std::vector<LoggedMake> makes;
  std::vector<LoggedCompile> direct_compiles;

  /// The first word of the line that such a shell adds: `compile UPTIME TARGET`.
  static constexpr std::string_view kDirectCompile = "compile";

  static std::string entry_for(const LoggedMake& make);
  /// Passes over entries that are damaged, or in another release's format.
  static BuildLog parse(std::string_view bytes);
  /// It decodes no entry.
  static bool has_work(std::string_view bytes);
};

}  // namespace mk2ninja

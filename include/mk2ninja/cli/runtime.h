#pragma once

#include <optional>
#include <string>

#include "mk2ninja/audit/race_hint.h"
#include "mk2ninja/audit/recorder.h"
#include "mk2ninja/base/pattern.h"
#include "mk2ninja/compdb/compile_database.h"
#include "mk2ninja/exec/effects.h"
#include "mk2ninja/exec/job_slots.h"
#include "mk2ninja/facts/cache_folder.h"
#include "mk2ninja/make/eval/startup.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/ui/output_sync.h"
#include "mk2ninja/ui/status_line.h"

namespace mk2ninja {

/// Make takes the first of these that names a directory.
inline constexpr std::string_view kTemporaryDirectoryVariables[] = {"MAKE_TMPDIR", "TMPDIR"};

/// What a translated tree asks of every make that runs in it. It reaches sub-makes through the
/// environment.
struct TreeSettings {
  std::string state_folder;  ///< Absolute. Empty where nothing may be stored.
  Strings stable_shells;
  std::string compile_database;  ///< Absolute. Empty if none is kept.
  bool ordered = false;          ///< `--ordered`: phony prerequisites run from left to right.

  static TreeSettings from(const Environment& environment);
  void write_to(EnvironmentChanges& changes) const;
  std::string cache_folder() const { return snapshot_folder_in(state_folder); }
};

/// All that lasts for the whole process, across restarts of the evaluation.
struct Runtime {
  Host host;
  Console console;
  Environment environment = Environment::of_process();
  Display display{console, environment};
  Stats stats;
  Reuse reuse{console, environment, host};
  RealEffects effects{reuse, environment, stats, [this](Launch& launch) {
                        slots.connect(launch, false);
                        return audit.watch(launch);
                      }};
  Observer observer{effects, host};
  AuditRecorder audit{environment, observer};

  MakeOptions options;  ///< As the caller gave them, before any makefile had its say.
  MakeInvocation invocation;
  int level = 0;
  bool shows_progress = false;  ///< A status line counts the jobs, although there is no display.
  /// Even with several jobs, each goal is done before the next is looked at.
  bool goals_take_turns = false;
  bool clock_skew = false;  ///< We have warned of a file from the future.
  /// We are the top make and have been given goals. Whether they are the default ones shows only
  /// once the makefiles are read.
  bool goals_may_be_default = false;

  JobSlots slots{host};
  OutputSync sync;
  TreeSettings tree;
  CompileDatabase compiles;
  /// If set, it hears of each recipe that is about to run.
  std::function<void(const Node&, const ExpandedRecipe&, const EnvironmentChanges&)> before_recipe;
  RaceHint race_hint{host.disk};
  /// Set if our caller runs other jobs of the same build beside us. It knows the files they make.
  RaceHint::IsMade is_made_by_caller;

  /// Whether a job may fail only because another has not ended yet.
  bool runs_beside_others() const {
    return !audit.is_on() && (!slots.is_serial() || is_made_by_caller);
  }
  /// The one that the environment names, or else /tmp.
  std::string temporary_directory() const;
  /// Makes `settings` ours and those of every child.
  void adopt(TreeSettings settings);
  /// Gives back what was taken from the system, and writes what was collected.
  void close();
};

}  // namespace mk2ninja

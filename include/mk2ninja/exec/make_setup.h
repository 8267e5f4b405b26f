// What this make has been asked for.
#pragma once

#include "mk2ninja/exec/job.h"
#include "mk2ninja/make/eval/startup.h"

namespace mk2ninja {

/// Make takes the first of these that names a directory.
inline constexpr std::string_view kTemporaryDirectoryVariables[] = {"MAKE_TMPDIR", "TMPDIR"};
/// The one that the environment names, or else /tmp.
std::string temporary_directory(const Environment& environment);

/// What a translated tree asks of every make that runs in it. It reaches sub-makes through the
/// environment.
struct TreeSettings {
  std::string state_folder;  ///< Absolute. Empty where nothing may be stored.
  Strings stable_shells;
  std::string compile_database;  ///< Absolute. Empty if none is kept.
  bool ordered = false;          ///< `--ordered`: phony prerequisites run from left to right.
  bool longest_first = false;
  bool track_commands = false;

  static TreeSettings from(const Environment& environment);
  void write_to(EnvironmentChanges& changes) const;
};

/// All of this lasts across restarts of the evaluation.
struct MakeSetup {
  MakeOptions options;  ///< As the caller gave them, before any makefile had its say.
  MakeInvocation invocation;
  TreeSettings tree;
  int level = 0;
  /// Even with several jobs, each goal is done before the next is looked at.
  bool goals_take_turns = false;
  /// We are the top make and have been given goals. Whether they are the default ones shows only
  /// once the makefiles are read.
  bool goals_may_be_default = false;
  /// The build is serial and follows the makefiles alone: nothing stored or learned is used.
  bool is_reference_run = false;
  bool has_warned_of_clock_skew = false;
};

/// A target that was asked for, and how.
struct Goal {
  Node* node = nullptr;
  Pretence pretence;
  bool always_make = false;
  /// Whether we have yet to say "Nothing to be done" or "is up to date" when it is done.
  bool reports_idleness = false;
  const Makefile* makefile = nullptr;  ///< Set if it is wanted because it is a makefile.
  bool blamed = false;                 ///< We have said that the makefile could not be read.

  /// It comes from `-include`, so its failure is no error and goes unreported.
  bool is_optional() const { return makefile != nullptr && makefile->optional; }
  /// A command has run for it, or has been printed in place of running.
  void note_command() { reports_idleness = false; }
};

/// Whether `-s`, or `.SILENT` without prerequisites, applies.
inline bool is_silent_run(const Evaluator& evaluator) {
  return evaluator.options.silent.is_on() || evaluator.database.modes.silent;
}

/// Says that no command had to run for the goal.
void report_idle_goal(const Goal& goal, Console& console);
/// If the goal is a makefile that could not be included, says so once. Make puts that off until
/// the makefile cannot be made either.
void blame_makefile(Goal& goal, Console& console);
/// Says that there is no rule for `node`. Without `-k`, it does so by throwing.
void report_missing_rule(const Node& node, const Node* parent, Console& console,
                         const Evaluator& evaluator);

/// Whether a call with these goals builds what a call without any would.
inline bool asks_for_default_goal(const Strings& goals, std::string_view default_goal) {
  return goals.empty() || (goals.size() == 1 && goals.front() == default_goal);
}

}  // namespace mk2ninja

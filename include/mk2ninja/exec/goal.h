// What the builder is asked for, and what it says about the result.
#pragma once

#include "mk2ninja/exec/job.h"
namespace mk2ninja {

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

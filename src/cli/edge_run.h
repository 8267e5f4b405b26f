// This process as the command of an edge: the tree that it is in, and the Ninja that started it.
#pragma once

#include <optional>

#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/ninja/run/route.h"
#include "mk2ninja/ninja/run/translated_tree.h"
#include "mk2ninja/ninja/translation.h"

namespace mk2ninja {

class EdgeRun {
 public:
  /// Puts the saved call's options and environment in force. `arguments` are as for TranslatedTree.
  /// The result lasts as long as the program, whose session may point into the snapshot.
  static EdgeRun& begin(Program& program, const EdgeOrigin& origin,
                        const std::optional<Strings>& arguments);
  EdgeRun(Program& program, TranslatedTree tree);

  Program& program;
  Runtime& runtime;
  TranslatedTree tree;

  /// Opens the tree's snapshot, and allows reuse if Ninja was asked for its default goals. Returns
  /// why the snapshot is of no use, if it is not.
  std::optional<Staleness> open_tree();

  /// What was typed after `ninja`. Null if that cannot be read.
  const NinjaCall* typed() const { return ninja_ ? &ninja_->call : nullptr; }
  /// The goals among those words. There are none if the words cannot be read.
  Strings typed_goals() const { return ninja_ ? ninja_->call.goals : Strings{}; }

  /// The `NAME=value` words of the saved call.
  const Strings& saved_assignments() const { return program.command_line.make.assignments; }
  /// The variables that were unset at translation, and that Ninja's environment has now.
  Strings new_variables() const { return tree.environment_news(saved_assignments()).added; }

  /// Throws Damaged.
  TreeFacts tree_facts() const;
  Route route() const { return choose_route(typed(), tree_facts()); }

  /// The display stays off if the user has asked for make's own output, with V=1 or VERBOSE=1.
  void start_display(Display::Destination destination);

  /// Makes a step of what this edge does next, which `words` name. Returns true if its record has
  /// been replayed, so that nothing is left to do.
  bool replay_or_begin(std::optional<MakeStep>& call, Strings words);

  /// How many jobs the whole build may run.
  int job_budget() const;
  /// No other edge will run beside this one, so all slots are ours.
  void take_all_slots() { program.leads_build = true; }
  /// Lets a session's jobs and sub-makes use the slots that Ninja leaves free.
  void share_jobs(MakeOptions& options);

 private:
  bool asks_for_default_goals() const;

  std::optional<NinjaProcess> ninja_ = NinjaProcess::find();
  std::optional<int> saved_jobs_;
};

void announce_regeneration(EdgeRun& run, const Staleness& staleness);

/// Translates the tree from within one of its edges. `replay` has the results of the commands that
/// the check has just run. No manifest is written if the makefiles have begun to read a variable
/// that is new in the environment, since the manifest would outlast this build.
ReloadDecision translate_again(EdgeRun& run, Replay replay = {},
                               OldParts old_parts = OldParts::remove);

/// A session with the evaluation that the tree's snapshot has. No effect is repeated.
Session& restore_makefiles(EdgeRun& run);
/// The same, but ready to build. It takes the makefiles for up to date, as the check has left them.
Session& restore_session(EdgeRun& run);

/// Builds these goals, or else those of the translation, as one call of make.
ExitCode run_goals(EdgeRun& run, const Strings& goals);
/// Builds goals and `NAME=value` words, with the variables that are new in the environment.
/// It reads the makefiles anew, and so needs no snapshot.
ExitCode run_call(EdgeRun& run, const Strings& words);

/// The check. `arguments` are those of the saved call, as the manifest remembers them.
ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments);
/// Whether the check of this run of Ninja has built all that Ninja was asked for. The other edges
/// then do nothing.
bool is_whole_call_made(const Layout& layout);

}  // namespace mk2ninja

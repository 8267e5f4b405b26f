// How this make was called. All of it lasts across restarts of the evaluation.
#pragma once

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

  static TreeSettings from(const Environment& environment);
  void write_to(EnvironmentChanges& changes) const;
};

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

}  // namespace mk2ninja

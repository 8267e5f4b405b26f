// The Ninja whose edge we are. It tells its commands nothing, so all of this comes from /proc.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/os/proc.h"

namespace mk2ninja {

/// Our parent, or the parent of the shell that started us, whatever its name.
const std::optional<ProcessView>& find_launcher();

/// A text that is the same for all edges of one run of Ninja, and for no other run.
std::string ninja_run_id();

/// Ninja's process id, which the shell of a native edge knows as `$PPID`.
std::string ninja_process_id();

/// What was typed after `ninja`.
struct NinjaCall {
  std::optional<int> jobs;  ///< The number after `-j`; 0 is no limit.
  bool keeps_going = false;
  bool is_verbose = false;
  bool is_quiet = false;
  Strings words;        ///< All that Ninja takes for targets.
  Strings assignments;  ///< Those of them that set a variable.
  Strings goals;        ///< The others, as make names them.

  /// Whether each goal must be done before the next is looked at, as in a make without -j.
  bool goals_take_turns() const;

  /// `words` starts with the name of the program.
  static NinjaCall parse(const Strings& words);
};

struct NinjaProcess {
  ProcessView process;
  NinjaCall call;

  /// How many commands it runs, ours included. Nothing while it may be starting more.
  std::optional<int> running_commands() const;

  /// Nothing unless the launcher is surely a Ninja: the arguments of another program would mislead.
  static std::optional<NinjaProcess> find();
};

}  // namespace mk2ninja

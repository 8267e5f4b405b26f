// The Ninja whose edge we are. It tells its commands nothing, so all of this comes from /proc.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/terminal.h"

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
  static const std::optional<NinjaProcess>& find();
};

/// To Ninja a command has ended when its pipe is closed, and to make when its shell has ended.
/// While one of these exists our children do not get that pipe, so `server &` holds nothing up.
/// They do get what Ninja keeps from them: its input and its terminal.
class EdgeOutput {
 public:
  EdgeOutput();
  /// What processes in the background write from now on goes to Ninja's own output.
  ~EdgeOutput();
  EdgeOutput(const EdgeOutput&) = delete;
  EdgeOutput& operator=(const EdgeOutput&) = delete;

  /// Whether we are in the console pool, or not under Ninja at all.
  bool is_direct() const { return !relay_; }
  /// Sends our output straight to Ninja's terminal or pipe, so that it shows as it comes.
  /// Returns whether it could.
  bool show_at_once();

 private:
  std::optional<ProcessView> ninja_;
  std::optional<OutputRelay> relay_;
};

// One Ninja at a time builds from a manifest. The stand-in, the reload decision and Ninja's own
// logs serve one run only, and two builds of one tree would write the same files.
//
// No process of ours lasts as long as the build, so the check names its Ninja in a file. A Ninja
// that a recipe starts must not wait for the one above it, and queues in the file of the next
// level.

/// Returns once no other Ninja builds from this manifest, and says so if that takes a wait. The
/// result is true if another has been at work since ours started, so that ours must load all again.
bool wait_for_other_builds(const Layout& layout, Console& console);

}  // namespace mk2ninja

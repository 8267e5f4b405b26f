// One recipe that is due, as RecipeRun takes it and as the listeners of a build see it.
#pragma once

#include <functional>
#include <memory>

#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/os/console.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/reuse/cache/recipe_cache.h"

namespace mk2ninja {

/// From best to worst.
enum class Outcome : std::uint8_t { success, out_of_date, failure };

/// -n, -q and -t, which do not apply while makefiles are remade.
struct Pretence {
  bool just_print = false;
  bool question = false;
  bool touch = false;

  bool any() const { return just_print || question || touch; }
};

/// Why a target is out of date.
struct RebuildReason {
  enum class Kind : std::uint8_t {
    none,
    phony,
    missing,
    always,  ///< By `-B`, or as a double-colon rule without prerequisites.
    missing_sibling,
    newer_prerequisite,  ///< A missing prerequisite counts as the newest.
    remade_prerequisite,
    changed_command,
    decided_by_ninja,
  };

  Kind kind = Kind::none;
  Name cause;  ///< The sibling or the prerequisite.

  explicit operator bool() const { return kind != Kind::none; }
};

struct JobCommand {
  Strings arguments;  ///< Empty if there is nothing to start.
  bool may_fail = false;
  /// The makefile line for make's error message. Without one, only a signal is reported.
  std::string place;
  bool is_silent = true;
  /// Points into the job's recipe. Null in a native edge, which has only the arguments.
  const Command* source = nullptr;

  bool is_recursive() const { return source != nullptr && source->recursive; }
  bool operator==(const JobCommand&) const = default;
};

/// Where a job's output goes. By default that is the console, as under make.
class JobOutput {
 public:
  explicit JobOutput(Console& console) : console_(console) {}
  virtual ~JobOutput() = default;

  /// Where our own words about the job belong.
  virtual Console::Capture capture() { return {}; }
  /// Comes before each command. Returns where the command's output belongs.
  virtual Console::Capture begin(const JobCommand& /*command*/) { return {}; }
  virtual void echo(const JobCommand& command, bool even_if_silent) {
    if (even_if_silent || !command.is_silent) console_.print(command.source->text);
  }
  /// Returns true if the command's output now comes to us, and we print it.
  virtual bool connect(Launch& /*launch*/) {
    console_.enter_directory();
    console_.clear_status();
    return false;
  }
  /// The command is about to run, and will not be skipped.
  virtual void process_starts() {}
  virtual void process_ended() {}
  /// The command has succeeded, or its failure is ignored.
  virtual void command_passed() {}
  virtual void command_failed(const JobCommand& /*command*/) {}
  /// `has_made_file`: the target was out of date, and has a new time.
  virtual void finish(bool /*has_made_file*/) {}

  /// The descriptor on which output arrives for `take_output`, or -1.
  virtual int channel() const { return -1; }
  /// Whether `take_output` may have something to show even if nothing more arrives.
  virtual bool holds_text() const { return false; }
  virtual void take_output() {}

 protected:
  Console& console_;
};

struct Job {
  struct Deletable {
    Name name;
    Time time_before = kMissing;
  };

  Name name;
  Time time_before = kMissing;
  RebuildReason reason;
  /// The job would run even if no file had changed since the last build.
  bool is_forced = false;
  Pretence pretence;
  std::vector<JobCommand> commands;
  EnvironmentChanges environment;
  std::unique_ptr<JobOutput> output;
  bool echoes_all = false;
  bool counts_link_times = false;  ///< `-L`

  /// The files that make deletes if the job has changed them and is cut short.
  std::vector<Deletable> deletable;
  bool deletes_on_error = false;
  bool reports_errors = true;
  bool reports_ignored_errors = true;
  std::string error_suffix;
  std::function<void()> before_error = [] {};
  /// Must not start another job.
  std::function<void(const Job&)> on_end = [](const Job&) {};

  // Only listeners look at these, and a native edge has none of them.
  Node* node = nullptr;
  ExpandedRecipe recipe;
  VariableUses* variable_uses = nullptr;  ///< If a listener sets this, the expansion fills it in.
  bool lists_prerequisites = false;       ///< The recipe uses `$^` or the like.
  bool asks_what_is_newer = false;        ///< It uses `$?`.
  /// Is the same in another build that remakes the target for the same reason. It is 0 for a job
  /// that runs in every build. The history sets it at the start.
  Hash signature = 0;

  // What has become of the job. The times are monotonic.
  std::size_t commands_begun = 0;
  bool has_run_command = false;  ///< Or it has printed one in place of running it.
  Time started_at = 0;
  Time ended_at = 0;
  std::uint64_t peak_memory = 0;  ///< The highest `ExitStatus::peak_memory` of its commands.
  CacheResult cache;
  Outcome outcome = Outcome::success;
  ExitStatus failure;  ///< That of the command which has failed the job.

  /// Whether some command starts a make or another build tool.
  bool has_sub_make() const { return std::ranges::any_of(recipe.commands, calls_build_tool); }
  /// The command that is running, or that ran last.
  const JobCommand& current_command() const { return commands[commands_begun - 1]; }
};

}  // namespace mk2ninja

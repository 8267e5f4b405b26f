// The one way to run a recipe. It knows no graph and no makefile: the executor drives many runs at
// once, and a native edge drives one, both through a JobRunner.
#pragma once

#include "mk2ninja/exec/events.h"
#include "mk2ninja/exec/job_slots.h"
#include "mk2ninja/reuse/step.h"

namespace mk2ninja {

/// What jobs need of the process that they run in.
struct BuildContext {
  Host host;
  Console& console;
  const Environment& environment;
  Observer& observer;
  Reuse& reuse;
  JobSlots& slots;
  const BuildEvents& events;
};

/// Takes one job through its commands, each as a Step. It reports failures in make's words, and
/// deletes the targets where make would.
class RecipeRun {
 public:
  /// `input_taken` is shared by all runs: a command that may read our standard input is running.
  RecipeRun(const BuildContext& context, std::unique_ptr<Job> job, bool& input_taken)
      : context_(context), job_(std::move(job)), input_taken_(input_taken) {}

  /// Goes through the first commands, until one has a process or the job has ended.
  void start();
  /// Does the same with the next commands.
  void advance();
  /// Call when the process has ended. Unless that ends the job, call `advance` next.
  void handle_exit(const ExitStatus& status);
  /// After a signal: waits for the process, and cleans up as make does.
  void interrupt();
  /// The status of a process that has ended under the tracer. The ProcessRunner reaps the others.
  std::optional<ExitStatus> reap_traced();

  const Job& job() const { return *job_; }
  bool has_ended() const { return has_ended_; }
  bool dies_with_us() const { return step_ && step_->dies_with_us(); }
  /// -1 unless a process is running.
  int pid() const { return pid_; }

 private:
  /// Returns the status if the command is over at once, and nothing if a process now runs it.
  std::optional<ExitStatus> begin(const JobCommand& command);
  Launch launch_for(const JobCommand& command) const;
  void conclude_command(const ExitStatus& status);
  void report(const ExitStatus& status, bool is_ignored) const;
  void end(Outcome outcome);
  bool has_changed(Name target, Time before) const;
  void delete_changed_targets() const;

  const BuildContext& context_;
  std::unique_ptr<Job> job_;
  bool& input_taken_;
  std::unique_ptr<Step> step_;
  FirstRuns first_runs_;
  int pid_ = -1;
  bool has_input_ = false;
  bool has_ended_ = false;
};

}  // namespace mk2ninja

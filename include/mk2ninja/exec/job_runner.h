#pragma once

#include <list>

#include "mk2ninja/exec/recipe_run.h"
#include "mk2ninja/os/kill_guard.h"

namespace mk2ninja {

/// Drives the RecipeRuns of one process: it gives them job slots, waits for their processes, and
/// passes on signals.
class JobRunner {
 public:
  /// `on_signal` is called when a signal is about to end the process.
  explicit JobRunner(
      const BuildContext& context, std::function<void()> on_signal = [] {})
      : context_(context), on_signal_(std::move(on_signal)) {}

  /// Waits for a slot and starts the job. With only one slot, also waits for the job to end.
  /// The job is dropped if `stop` is called meanwhile. `max_load` is the value of `-l`.
  void run(std::unique_ptr<Job> job, const std::string& max_load = {});
  /// Waits until `run` would find a slot at once, or `stop` is called.
  void wait_for_free_slot() { wait_for_slot(nullptr, {}); }
  /// Waits until some job has ended.
  void wait_for_one();
  /// Starts no more jobs, says that we are waiting for the unfinished ones, and waits.
  void wait_for_all_after_error();

  void stop() { stopped_ = true; }
  bool is_stopped() const { return stopped_; }
  std::size_t running() const { return runs_.size(); }
  /// If a signal has come, this cleans up as make does and ends the process.
  void check_signals();

 private:
  using Runs = std::list<RecipeRun>;

  ProcessRunner& processes() const { return context_.host.processes; }
  bool wait_for_slot(const Job* job, const std::string& max_load);
  void sleep(bool wants_token, int timeout_ms = -1);
  bool reap();
  std::optional<EndedChild> next_ended_child();
  void retire_if_ended(Runs::iterator run);
  void guard_targets();

  const BuildContext& context_;
  std::function<void()> on_signal_;
  KillGuard guard_;
  Runs runs_;
  std::optional<SignalWatch> signals_;
  Time last_tick_ = 0;
  bool input_taken_ = false;
  bool stopped_ = false;
};

}  // namespace mk2ninja

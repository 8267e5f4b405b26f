#pragma once

#include <list>
#include <memory>
#include <optional>
#include <vector>

#include "mk2ninja/exec/freshness.h"
#include "mk2ninja/exec/goal.h"
#include "mk2ninja/reuse/step.h"
#include "mk2ninja/ui/job_view.h"

namespace mk2ninja {

/// One recipe, on its way through its commands.
struct Job {
  struct Target {
    const Node* node = nullptr;
    Time time_before = kMissing;
  };

  Node* node = nullptr;
  Goal* goal = nullptr;
  ExpandedRecipe recipe;
  EnvironmentChanges environment;
  /// The node and then its siblings. One whose time has changed is deleted after a signal.
  std::vector<Target> targets;
  OutputSync::Held output;
  /// It would run even if no file had changed since the last build. Only reuse and the display
  /// ask, and without them it is not worked out.
  bool is_forced = false;

  std::size_t next = 0;           ///< The index of the command to start next.
  std::unique_ptr<Step> step;     ///< The command that is running.
  std::unique_ptr<JobView> view;  ///< Set if there is a display.
  FirstRuns first_runs;
  int pid = -1;
  bool has_input = false;  ///< Its command is the one that may read our standard input.
  bool prints_directly = false;

  Pretence pretence() const { return goal->pretence; }
  Time time_before() const { return targets.front().time_before; }
  /// The command that is running, or that ran last.
  const Command& current_command() const { return recipe.commands[next - 1]; }
  /// Where our own words about it belong.
  Console::Capture capture() const { return view ? view->capture() : output.capture(); }
};

/// Runs jobs as processes, within the job slots, and reports their failures in make's words.
class JobRunner {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// This must not start another job.
    virtual void job_ended(const Job& job, Outcome outcome) = 0;
    /// A signal is about to end the process.
    virtual void interrupted() = 0;
  };

  JobRunner(Runtime& runtime, Evaluator& evaluator, const FileTimes& times, Listener& listener)
      : runtime_(runtime), evaluator_(evaluator), times_(times), listener_(listener) {}

  /// Waits for a slot and starts the job. In a serial run, also waits for it to end.
  /// The job is dropped if `stop` is called meanwhile.
  void run(Job job);
  /// Waits until some job has ended.
  void wait_for_one();
  /// Starts no more jobs, says that we are waiting for the unfinished ones, and waits.
  void wait_for_all_after_error();
  void stop() { stopped_ = true; }
  bool is_stopped() const { return stopped_; }
  std::size_t running() const { return jobs_.size(); }
  /// If a signal has come, this cleans up as make does and ends the process.
  void check_signals();

 private:
  using Jobs = std::list<Job>;

  ProcessRunner& processes() const { return runtime_.host.processes; }
  bool is_interrupted() const { return processes().received_signal() != 0; }
  bool wait_for_slot();
  bool is_overloaded() const;
  void sleep(bool wants_token, int timeout_ms = -1);
  bool reap();
  std::optional<EndedChild> next_ended_child();
  void advance(Jobs::iterator job);
  /// Returns the status if the command is over at once, and nothing if a process now runs it.
  std::optional<ExitStatus> start(Job& job, const Command& command);
  void echo(const Job& job, const Command& command);
  void show_status(const Job& latest);
  Launch launch_for(Job& job, const Command& command);
  /// Reports how the current command has ended. Returns the outcome if that ends the job.
  std::optional<Outcome> handle_exit(Job& job, const ExitStatus& status);
  void report(const Job& job, const ExitStatus& status, bool ignored);
  void end(Jobs::iterator job, Outcome outcome);
  bool has_made_file(const Job& job) const;
  void delete_changed_targets(const Job& job);

  Runtime& runtime_;
  Evaluator& evaluator_;
  const FileTimes& times_;
  Listener& listener_;
  Jobs jobs_;
  std::optional<SignalWatch> signals_;
  Descriptor no_input_;
  std::size_t ended_ = 0;
  bool input_taken_ = false;
  bool stopped_ = false;
};

}  // namespace mk2ninja

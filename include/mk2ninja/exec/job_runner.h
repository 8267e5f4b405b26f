#pragma once

#include <functional>
#include <list>
#include <optional>

#include "mk2ninja/exec/file_times.h"
#include "mk2ninja/exec/job_view.h"
#include "mk2ninja/reuse/step.h"

namespace mk2ninja {

enum class Outcome : std::uint8_t { success, out_of_date, failure };

/// -n, -q and -t, which do not apply while makefiles are remade.
struct Pretence {
  bool just_print = false;
  bool question = false;
  bool touch = false;
  bool any() const { return just_print || question || touch; }
};

/// One recipe, on its way through its commands.
struct Job {
  Node* node = nullptr;
  ExpandedRecipe recipe;
  EnvironmentChanges environment;
  Pretence pretence;
  bool optional = false;  ///< Its failure goes unreported.
  /// The targets, with their times beforehand. One that has changed is deleted after a signal.
  std::vector<std::pair<const Node*, Time>> targets;
  OutputSync::Held output;
  /// It would run even if no file had changed since the last build.
  bool is_forced = false;

  std::size_t next = 0;
  std::unique_ptr<Step> step;     ///< The command that is running.
  std::unique_ptr<JobView> view;  ///< Set if there is a display.
  FirstRuns first_runs;
  int pid = -1;
  bool has_input = false;
  bool prints_directly = false;

  /// Where our own words about it belong.
  Console::Capture capture() const { return view ? view->capture() : output.capture(); }
};

/// Runs jobs as processes, within the job slots, and reports their failures in make's words.
class JobRunner {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    virtual void command_started(const Job& job) = 0;
    /// Comes before the message that says so.
    virtual void job_failing(const Job& job) = 0;
    /// Must not start another job.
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
  /// Says that we are waiting, and does.
  void wait_for_all_after_error();
  void stop() { stopped_ = true; }
  bool is_stopped() const { return stopped_; }
  std::size_t running() const { return jobs_.size(); }
  /// Dies here if a signal has come.
  void check_signals();

 private:
  using Jobs = std::list<Job>;

  bool wait_for_slot();
  bool is_overloaded() const;
  void sleep(bool wants_token, int timeout_ms = -1);
  bool reap();
  std::optional<EndedChild> next_ended_child();
  void advance(Jobs::iterator job);
  /// Nothing while a process runs.
  std::optional<ExitStatus> start(Job& job, const Command& command);
  void echo(const Job& job, const Command& command);
  void show_status(const Job& latest);
  Launch launch_for(Job& job, const Command& command);
  /// Nothing if the job goes on.
  std::optional<Outcome> judge(Job& job, const ExitStatus& status);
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

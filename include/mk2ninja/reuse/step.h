#pragma once

#include <memory>
#include <optional>

#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

class CommandWatcher;
class TraceListener;
class Tracer;

/// The commands of one recipe that have no record yet. Most belong to a target that is simply out
/// of date, and are not worth a record. Whether the recipe runs in every build shows only when it
/// has ended, so they are kept until then.
class FirstRuns {
 public:
  /// There is no key for a command that may not be skipped.
  void add(std::optional<StepKey> key, StepRun run) {
    runs_.emplace_back(std::move(key), std::move(run));
  }
  void recipe_ended(Reuse& reuse, bool runs_every_time) const;

 private:
  std::vector<std::pair<std::optional<StepKey>, StepRun>> runs_;
};

/// All that decides what is done with a command.
struct StepCircumstances {
  std::string lost_directory;  ///< The make's own, if a recipe has moved or removed that.
  bool starts_sub_make = false;
  MissReason disabled_because = MissReason::none;
  const CheckedRecord* earlier = nullptr;
  bool is_forced = false;
  /// The whole make may turn out to be skippable, which only traces can show.
  bool traces_all = false;
  bool verifies = false;
  NotCacheable refusal;  ///< The system has refused an earlier trace.

  /// If not, `earlier` does not count, and need not be loaded.
  bool may_have_record() const {
    return lost_directory.empty() && !starts_sub_make && disabled_because == MissReason::none;
  }
};

struct StepPlan {
  enum class Action : std::uint8_t {
    run,
    replay,
    trace,
    confirm,  ///< It runs without a tracer. If the result is the recorded one, the record stands.
    listen,   ///< It is a sub-make, which reports what it has looked at by itself.
  };

  Action action = Action::run;
  NotCacheable why_it_runs;
};

/// What would be best if tracing cost nothing.
StepPlan plan_step(const StepCircumstances& step);
/// Whether the build can pay for the trace of a step. `earlier` may be null.
bool can_afford_trace(const Ledger& ledger, const CheckedRecord* earlier);

/// One run of a `$(shell)` call or of a recipe's command. It is replayed, traced, or just run.
///
/// A command is traced only if it runs in every build, so real work is not.
class Step {
 public:
  /// Where the command comes from, and what its caller knows of it.
  struct Site {
    Location location;
    std::string label;
    bool is_shell_call = false;
    bool may_fail = false;
    bool is_forced = false;    ///< It would run even if no file had changed since the last build.
    bool has_channel = false;  ///< Its output comes to us, and we print it.
    /// If set, this hears of the command's system calls. Reuse must be off then.
    TraceListener* tracing = nullptr;
  };

  Step(Reuse& reuse, Launch launch, Site site);
  ~Step();
  Step(const Step&) = delete;
  Step& operator=(const Step&) = delete;

  struct Replayed {
    ExitStatus status;
    std::string result;  ///< What a `$(shell)` call gives. All other output has been printed.
    bool has_touched = false;
  };
  /// Nothing if the command has to run.
  std::optional<Replayed> replay();

  Started start();
  /// Whether this was traced and has ended. The ProcessRunner reaps the others.
  bool has_ended_under_trace() const;
  ExitStatus wait();
  void finish_shell_call(const ExitStatus& status, std::string_view result);
  /// After the step has finished: whether it has left no record that could be replayed.
  bool will_run_again() const { return reuse_.is_on() && !has_saved_record_; }
  void finish_command(const ExitStatus& status, FirstRuns& first_runs);

 private:
  using Action = StepPlan::Action;

  ProcessRunner& processes() const { return reuse_.host().processes; }
  Time elapsed() const { return reuse_.host().clock.monotonic() - start_; }
  void choose_plan();
  void keep_within_budget();
  Report::Request request() const;
  Started start_watched();
  Started start_for_listener();
  void finish(const ExitStatus& status, Hash result);
  void finish_watched(const ExitStatus& status, Hash result);
  void finish_untraced(Hash result);
  void confirm(Hash result);
  void look_for_race(const Record& run);
  void compare_results(Record& run) const;
  void add_to_journal(const Record& run);
  bool needs_confirmation(const Record& run) const;
  void keep(Record& run);
  StepRun as_run() const;

  Reuse& reuse_;
  Launch launch_;
  Site site_;
  StepPlan plan_;
  std::optional<StepKey> key_;
  std::optional<CheckedRecord> earlier_;

  bool has_saved_record_ = false;
  int pid_ = -1;
  Time start_ = reuse_.host().clock.monotonic();
  Time start_on_disk_ = reuse_.host().disk.now();
  std::optional<ReportInbox> inbox_;
  std::unique_ptr<CommandWatcher> watcher_;
  std::unique_ptr<Tracer> tracer_;
};

}  // namespace mk2ninja

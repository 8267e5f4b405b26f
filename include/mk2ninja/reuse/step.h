#pragma once

#include <memory>
#include <optional>

#include "mk2ninja/facts/observer.h"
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
  /// The key is 0 for a command that may not be skipped.
  void add(Hash key, StepRun run) { runs_.emplace_back(key, std::move(run)); }
  void recipe_ended(Reuse& reuse, bool runs_every_time) const;

 private:
  std::vector<std::pair<Hash, StepRun>> runs_;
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
    listen,  ///< It is a sub-make, which reports what it has looked at by itself.
  };

  Action action = Action::run;
  NotCacheable why_it_runs;
};

StepPlan plan_step(const StepCircumstances& step);

/// One run of a `$(shell)` call or of a recipe's command. It is replayed, traced, or just run.
///
/// A command is traced only when it runs again with nothing changed, so real work is not.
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
  void finish_command(const ExitStatus& status, FirstRuns& first_runs);

 private:
  using Action = StepPlan::Action;

  ProcessRunner& processes() const { return reuse_.host().processes; }
  void choose_plan();
  Report::Request request() const;
  Started start_watched();
  Started start_for_listener();
  void finish(const ExitStatus& status, Hash result);
  void finish_watched(const ExitStatus& status, Hash result);
  void look_for_race(const Record& run);
  void compare_results(Record& run) const;
  void add_to_journal(const Record& run);
  void keep(Record& run);
  StepRun as_run() const;

  Reuse& reuse_;
  Launch launch_;
  Site site_;
  StepPlan plan_;
  Hash key_ = 0;
  std::optional<CheckedRecord> earlier_;

  int pid_ = -1;
  Time start_ = reuse_.host().clock.monotonic();
  Time start_on_disk_ = reuse_.host().disk.now();
  std::optional<ReportInbox> inbox_;
  std::unique_ptr<CommandWatcher> watcher_;
  std::unique_ptr<Tracer> tracer_;
};

/// What becomes of a make's record, once its journal is closed.
enum class MakeRecordPlan : std::uint8_t {
  save,
  remove,
  leave,
  save_negative,  ///< The next run, if nothing has changed, is not traced.
  save_due,       ///< The next run traces all of its steps.
};

/// `is_whole`: the journal has the footprints of all steps, and `run` comes from comparing those
/// with the disk.
MakeRecordPlan plan_make_record(const NotCacheable& run, bool is_whole,
                                const CheckedRecord* earlier);

/// All that one of our processes does, taken as one step. That may be a whole make, some of its
/// targets or one recipe. It needs no tracer, since the observer and the journal have what it
/// looked at.
class MakeStep {
 public:
  /// Call in the make's directory. `words` are all that tells it from others there. `ways_in` are
  /// the absolute paths that led there, which matter to the make above.
  MakeStep(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
           const Environment& environment, Strings ways_in = {});
  ~MakeStep();
  MakeStep(const MakeStep&) = delete;
  MakeStep& operator=(const MakeStep&) = delete;

  /// Returns true if the call has been replayed, and nothing is left to do. Otherwise it opens the
  /// journal.
  bool replay_or_begin(bool may_replay);
  /// Call after the last output.
  void finish(bool has_succeeded);

  /// Tells the make above that this sub-make has looked at nothing, and only printed `text`.
  static void report_fixed_output(const Reuse& reuse, std::string_view text);

 private:
  Report::Request request() const;
  void report(const Record& record, const NotCacheable& why_it_ran) const;
  void keep(Record& run);

  Reuse& reuse_;
  Observer& observer_;
  std::string label_;
  Hash key_;
  Strings ways_in_;
  std::optional<CheckedRecord> earlier_;
  Time start_ = monotonic_clock();
  Time start_on_disk_ = file_clock();
  bool has_begun_ = false;
};

}  // namespace mk2ninja

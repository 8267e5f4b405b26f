#pragma once

#include <memory>
#include <optional>

#include "mk2ninja/reuse/reuse.h"
#include "mk2ninja/reuse/step_plan.h"

namespace mk2ninja {

class CachedCommand;
struct CacheTrace;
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

/// One run of a `$(shell)` call or of a recipe's command. It is replayed, restored from the
/// cache, traced, or just run.
///
/// Without the cache, a command is traced only if it runs in every build, so real work is not.
class Step {
 public:
  /// Where the command comes from, and what its caller knows of it.
  struct Site {
    Location location;
    std::string label;
    bool is_shell_call = false;
    bool may_fail = false;
    bool is_recursive = false;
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
    bool is_restored = false;  ///< To records that is a run, so the step has yet to be finished.
  };
  /// Nothing if the command has to run.
  std::optional<Replayed> replay();

  Started start();
  /// Whether this was traced and has ended. The ProcessRunner reaps the others.
  bool has_ended_under_trace() const;
  /// Whether its processes are killed if we are.
  bool dies_with_us() const { return tracer_ && cached_; }
  ExitStatus wait();
  void finish_shell_call(const ExitStatus& status, std::string_view result);
  /// After the step has finished: whether it has left no record that could be replayed.
  bool will_run_again() const { return reuse_.is_on() && !has_saved_record_; }
  /// Returns what the cache has done for the command.
  CacheResult finish_command(const ExitStatus& status, FirstRuns& first_runs);

 private:
  using Action = StepPlan::Action;

  ProcessRunner& processes() const { return reuse_.host().processes; }
  Time elapsed() const { return reuse_.host().clock.monotonic() - start_; }
  void choose_plan();
  void keep_within_budget();
  bool may_use_cache() const;
  bool is_watched() const {
    return plan_.action == Action::trace || plan_.action == Action::listen;
  }
  Report::Request request() const;
  Started start_watched(CacheTrace* for_cache);
  Started start_for_listener();
  void finish(const ExitStatus& status, Hash result);
  void finish_watched(Record& run, const ExitStatus& status, Hash result);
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
  std::unique_ptr<CachedCommand> cached_;
  std::unique_ptr<CommandWatcher> watcher_;
  std::unique_ptr<Tracer> tracer_;
};

}  // namespace mk2ninja

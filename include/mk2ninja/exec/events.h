// How a build tells what it does. The display, `-O`, `--debug`, `--stats`, the audit and the
// compile database all listen, and the executor names none of them. cli/runtime.cpp has the list.
#pragma once

#include <span>
#include <vector>

#include "mk2ninja/exec/job.h"

namespace mk2ninja {

class Session;
class TraceListener;
struct Effect;
struct StepRun;

/// How far the builder's walk has come with a target.
enum class TargetEvent : std::uint8_t {
  considered,
  missing,
  ready,  ///< Its prerequisites are done, and its freshness is about to be checked.
  up_to_date,
  out_of_date,
  remade,
  lacks_rule,
};

/// The events of each group are in their order.
class BuildListener {
 public:
  virtual ~BuildListener() = default;

  // One evaluation of the makefiles. A native edge has none, and a restored one reads nothing.
  virtual void reading_began(Session& /*session*/) {}
  virtual void reading_ended(Session& /*session*/) {}
  /// The options are final. The session lasts as long as its targets and jobs have events.
  virtual void session_prepared(Session& /*session*/) {}
  virtual void remaking_makefiles_began() {}
  virtual void goals_began(std::span<Node* const> /*goals*/) {}
  /// Comes after an error too, and may come twice.
  virtual void session_ended(Session& /*session*/) {}

  /// `depth` is the number of targets that the walk is in.
  virtual void target_reached(Node& /*node*/, TargetEvent /*event*/, std::size_t /*depth*/) {}
  /// By the times of the files, that is. A listener may give a reason to remake it all the same.
  virtual void found_up_to_date(Node& /*node*/, RebuildReason& /*reason*/) {}

  // One job. A listener may give it another output at first, and change its commands at the start.
  virtual void job_created(Job& /*job*/) {}
  /// The evaluator is still in the recipe.
  virtual void recipe_expanded(const Job& /*job*/) {}
  /// The job has a slot. If a listener has it wait, this comes again a little later.
  virtual void job_may_start(const Job& /*job*/, bool& /*must_wait*/) {}
  /// A job without commands ends and never starts.
  virtual void job_started(Job& /*job*/) {}
  virtual void process_started(const Job& /*job*/, int /*pid*/) {}
  virtual void process_ended(int /*pid*/, const ExitStatus& /*status*/) {}
  virtual void job_ended(const Job& /*job*/) {}

  /// Comes for commands and `$(shell)` calls alike. A listener may ask for their system calls.
  virtual void will_launch(Launch& /*launch*/, TraceListener*& /*tracing*/) {}
  virtual void shell_call_ended(const Effect& /*call*/, Time /*duration*/) {}
  /// Reuse has not skipped this step.
  virtual void step_ran(const StepRun& /*step*/) {}
  /// `name` is a literal.
  virtual void phase_began(std::string_view /*name*/) {}
  /// While jobs run and there is a status line, this comes about once a second.
  virtual void time_passed() {}
  /// This process is about to end, perhaps of a signal.
  virtual void build_ended() {}
};

class BuildEvents {
 public:
  void add(BuildListener& listener) { listeners_.push_back(&listener); }

  /// As in `tell(&BuildListener::job_ended, job)`.
  template <typename... Parameters, typename... Arguments>
  void tell(void (BuildListener::*event)(Parameters...), Arguments&&... arguments) const {
    for (BuildListener* listener : listeners_) (listener->*event)(arguments...);
  }
  void begin_phase(std::string_view name) const { tell(&BuildListener::phase_began, name); }

 private:
  std::vector<BuildListener*> listeners_;
};

}  // namespace mk2ninja

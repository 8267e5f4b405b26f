// Whether a command is replayed, traced or just run. A poor choice costs time, never a result.
#pragma once

#include <cstdint>
#include <string>

#include "mk2ninja/reuse/record.h"
#include "mk2ninja/reuse/trace_budget.h"

namespace mk2ninja {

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

}  // namespace mk2ninja

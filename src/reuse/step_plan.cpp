#include "mk2ninja/reuse/step_plan.h"

namespace mk2ninja {
namespace {

bool is_worth_tracing(const StepCircumstances& step) {
  const CheckedRecord& earlier = *step.earlier;
  const Record& record = earlier.record;
  const bool is_known_uncacheable =
      earlier.holds() && !record.is_due && record.not_cacheable.is_lasting();
  if (earlier.holds() && record.not_cacheable.reason == MissReason::too_many_calls) return true;
  if (step.traces_all) return !is_known_uncacheable;
  // Only the shell around a sub-make is traced, which costs little even if there is work to do.
  if (record.has_sub_make) {
    return !is_known_uncacheable &&
           !(earlier.holds() && record.not_cacheable.reason == MissReason::changes_files);
  }
  if (earlier.holds()) return record.is_due;
  // A step often has work to do in its first run. If it goes on having some after each change, it
  // is traced only in a run that follows no change.
  return record.fruitless_traces < (step.is_forced ? 2 : 1);
}

}  // namespace

StepPlan plan_step(const StepCircumstances& step) {
  using enum StepPlan::Action;
  if (!step.lost_directory.empty()) return {run, {MissReason::unstable, step.lost_directory}};
  if (step.starts_sub_make) return {listen};
  if (step.disabled_because != MissReason::none) return {run, {step.disabled_because}};
  const auto trace_for = [&step](MissReason reason) {
    return step.refusal ? StepPlan{run, step.refusal} : StepPlan{trace, {reason}};
  };
  if (step.earlier == nullptr) {
    return step.is_forced ? trace_for(MissReason::recording)
                          : StepPlan{run, {MissReason::first_run}};
  }
  if (step.earlier->can_be_replayed()) {
    return step.verifies ? trace_for(MissReason::verifying) : StepPlan{replay};
  }
  if (step.earlier->holds() &&
      step.earlier->record.not_cacheable.reason == MissReason::unconfirmed) {
    return {confirm, {MissReason::unconfirmed}};
  }
  StepPlan plan = is_worth_tracing(step) ? trace_for(MissReason::recording)
                                         : StepPlan{run, step.earlier->record.not_cacheable};
  plan.why_it_runs.raise(step.earlier->check.change);
  return plan;
}

bool can_afford_trace(const Ledger& ledger, const CheckedRecord* earlier) {
  if (earlier == nullptr) return ledger.available() > 0 && ledger.traces_new_steps();
  // A trace that was cut short would have cost more than it did.
  const MissReason reason = earlier->record.not_cacheable.reason;
  const bool was_cut_short =
      reason == MissReason::over_budget || reason == MissReason::too_many_calls;
  const Time cost = earlier->record.trace_cost * (was_cut_short ? 2 : 1);
  const Time funds =
      reason == MissReason::too_many_calls ? ledger.expected_balance() : ledger.available();
  // A dear trace does not pay for a step whose inputs change with every edit.
  constexpr Time kDear = 50 * kMillisecond;
  constexpr int kRunsThatShowCalm = 3;
  const bool is_calm = earlier->holds() && earlier->record.untraced_runs >= kRunsThatShowCalm;
  return funds > cost && (cost < kDear || is_calm);
}

}  // namespace mk2ninja

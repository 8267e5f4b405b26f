// What a build may spend on tracing.
#include "mk2ninja/reuse/trace_budget.h"

#include <gtest/gtest.h>

#include "mk2ninja/reuse/step_plan.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

using Verdict = TraceMeter::Verdict;

struct WoundClock final : Clock {
  Time time = kDay;
  Time now() const override { return time; }
  Time monotonic() const override { return time; }
};

class TraceBudgets : public testing::Test {
 protected:
  void finish_build_after(Time duration, bool has_new_steps = false) {
    clock.time += duration;
    budget.settle(has_new_steps);
    clock.time += kDay;
    budget.begin_build();
  }
  /// Traces a step that starts a program after each `stops_for_program` stops.
  std::pair<Verdict, Time> trace_until_let_go(int stops_for_program) {
    TraceMeter meter(&budget);
    Verdict verdict = Verdict::go_on;
    for (int stops = 1; verdict == Verdict::go_on; ++stops) {
      if (stops % stops_for_program == 0) meter.count_program();
      verdict = meter.count_stop(0);
    }
    return {verdict, meter.finish()};
  }

  const TemporaryDirectory directory;
  WoundClock clock;
  TraceBudget budget{".", clock};
};

TEST_F(TraceBudgets, FirstBuildHasALoanThatALongBuildEnds) {
  EXPECT_GT(budget.settle().balance(), 2 * kSecond);
  finish_build_after(60 * kSecond);
  EXPECT_EQ(budget.settle().balance(), 30 * kMillisecond);
  EXPECT_EQ(budget.settle().savings, 10 * kSecond);
}

TEST_F(TraceBudgets, BuildEarnsAFifthOfItsTimeAndAllThatItSaves) {
  budget.begin_build();
  finish_build_after(60 * kSecond);
  budget.charge(100 * kMillisecond);
  EXPECT_EQ(budget.settle().available(), 0);
  clock.time += 1100 * kMillisecond;
  budget.credit(500 * kMillisecond);
  EXPECT_EQ(budget.settle().balance(), (30 - 100 + 200 + 500) * kMillisecond);
}

TEST_F(TraceBudgets, StepIsLetGoWhenAllIsSpent) {
  const auto [verdict, cost] = trace_until_let_go(400);
  EXPECT_EQ(verdict, Verdict::over_budget);
  EXPECT_EQ(cost / (100 * kMillisecond), 20);
  EXPECT_EQ(budget.settle().available(), 0);
}

TEST_F(TraceBudgets, LoopThatFindsNothingNewGetsNoLoan) {
  const auto [verdict, cost] = trace_until_let_go(1'000'000);
  EXPECT_EQ(verdict, Verdict::too_many_calls);
  EXPECT_LT(cost, 50 * kMillisecond);
}

TEST_F(TraceBudgets, NewStepsAreNotTracedWhileEveryBuildHasSome) {
  for (int build = 0; build < 5; ++build) {
    EXPECT_TRUE(can_afford_trace(budget.settle(), nullptr));
    finish_build_after(kMillisecond, true);
  }
  EXPECT_FALSE(can_afford_trace(budget.settle(), nullptr));
  finish_build_after(kMillisecond);
  EXPECT_TRUE(can_afford_trace(budget.settle(), nullptr));
}

TEST_F(TraceBudgets, DearTraceWaitsForThreeRunsWithTheSameInputs) {
  CheckedRecord earlier{{.trace_cost = kSecond, .untraced_runs = 2}};
  EXPECT_FALSE(can_afford_trace(budget.settle(), &earlier));
  earlier.record.untraced_runs = 3;
  EXPECT_TRUE(can_afford_trace(budget.settle(), &earlier));
}

TEST_F(TraceBudgets, LoopIsTracedOnlyOutOfWhatBuildsSave) {
  const CheckedRecord loop{{.not_cacheable = {MissReason::too_many_calls},
                            .trace_cost = 100 * kMillisecond,
                            .untraced_runs = 3}};
  EXPECT_FALSE(can_afford_trace(budget.settle(), &loop));
  budget.credit(kSecond);
  EXPECT_TRUE(can_afford_trace(budget.settle(), &loop));
  finish_build_after(kMillisecond);
  EXPECT_TRUE(can_afford_trace(budget.settle(), &loop));
  finish_build_after(kMillisecond);
  EXPECT_FALSE(can_afford_trace(budget.settle(), &loop));
}

TEST_F(TraceBudgets, DamagedLedgerStartsAnewAndAMissingFolderAllowsNothing) {
  write_file("budget", std::string(500, 'x'));
  budget.charge(kSecond);
  EXPECT_EQ(budget.settle().spent, kSecond);
  EXPECT_EQ(TraceBudget("missing", clock).settle().available(), 0);
}

}  // namespace
}  // namespace mk2ninja::test

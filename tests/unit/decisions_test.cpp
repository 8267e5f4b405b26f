// The hardest decisions, as tables: a call's route, a step's plan, the journal and the order gate.
#include <gtest/gtest.h>

#include "fake_host.h"
#include "mk2ninja/audit/order_gate.h"
#include "mk2ninja/ninja/run/route.h"
#include "mk2ninja/reuse/make_step.h"
#include "mk2ninja/reuse/step_plan.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

/// In this tree `debug` is handed over, and x.o differs as a goal.
TreeFacts tree_with(std::string_view traits) {
  TreeFacts tree{.layout = Layout(kDefaultManifest),
                 .is_read_only = is_word_of("read-only", traits),
                 .has_new_variables = is_word_of("new-variables", traits),
                 .has_file_as_input = is_word_of("file-input", traits)};
  if (is_word_of("no-snapshot", traits)) return tree;
  tree.info = {.makefiles_read_goals = is_word_of("reads-goals", traits),
               .has_database = !is_word_of("no-database", traits)};
  for (const std::string_view name : Words("all test clean debug a.o b.o x.o")) {
    tree.targets.add(name);
  }
  tree.goals.handed_over = {Name("debug")};
  if (!is_word_of("alike", traits)) tree.goals.different_as_goals = {Name("x.o")};
  return tree;
}

TEST(Routes, FollowFromTheTypedWordsAndTheTree) {
  using enum Route::Server;
  using enum Route::Comparison;
  const struct {
    const char* typed;  // Null if the words cannot be read.
    const char* tree;
    Route::Server server;
    Route::Comparison comparison;
    const char* unknown_goal = "";
  } cases[] = {
      {"ninja", "", manifest, all},
      {"ninja test", "", manifest, all},
      {"ninja a.o b.o", "", manifest, all},
      {"ninja a.c^", "", manifest, all},
      {"ninja -j2 all test", "", manifest, all},
      {"ninja all test", "", restored, all},
      {"ninja -j2 clean all", "", restored, all},
      {"ninja x.o", "", restored, all},
      {"ninja debug", "", manifest, all},
      {"ninja -j2 debug test", "", restored, all},
      {"ninja", "file-input", restored, all},
      {"ninja x.o", "no-database", anew, nothing},
      {"ninja x.o", "reads-goals", anew, nothing},
      {"ninja test", "reads-goals", manifest, all},
      {"ninja debug", "reads-goals", manifest, nothing},
      {"ninja V=1", "", anew, nothing},
      {"ninja", "new-variables", anew, nothing},
      {"ninja print-A", "", anew, files, "print-A"},
      {"ninja print-A A=1", "", anew, nothing, "print-A"},
      {"ninja test", "no-snapshot", anew, nothing},
      {"ninja build.ninja", "", manifest, files, "build.ninja"},
      {"ninja test", "read-only", check, nothing},
      {"ninja print-A", "read-only", check, nothing, "print-A"},
      {nullptr, "alike", manifest, all},
      {nullptr, "", restored, all},
      {nullptr, "alike new-variables", anew, nothing},
  };
  for (const auto& [typed, tree, server, comparison, unknown_goal] : cases) {
    SCOPED_TRACE(concat(typed != nullptr ? typed : "hidden", " in ", tree));
    const NinjaCall call = NinjaCall::parse(words_of(typed != nullptr ? typed : ""));
    const Route route = choose_route(typed != nullptr ? &call : nullptr, tree_with(tree));
    EXPECT_EQ(route.server, server);
    EXPECT_EQ(route.comparison, comparison);
    EXPECT_EQ(route.unknown_goal.value_or(""), unknown_goal);
  }
}

CheckedRecord record_with(MissReason reason, std::string_view traits) {
  return {.record = {.not_cacheable = {reason},
                     .is_due = is_word_of("due", traits),
                     .has_sub_make = is_word_of("has-sub-make", traits),
                     .fruitless_traces = is_word_of("failed-twice", traits)
                                             ? 2
                                             : (is_word_of("failed-once", traits) ? 1 : 0)},
          .check = {{is_word_of("changed", traits) ? MissReason::changed : MissReason::none}},
          .has_expired = is_word_of("expired", traits)};
}

TEST(StepPlans, TraceOnlyWhatMayBeSkippedNextTime) {
  using enum StepPlan::Action;
  using enum MissReason;
  constexpr std::optional<MissReason> kNoRecord;
  const struct {
    std::optional<MissReason> earlier;
    const char* traits;
    StepPlan::Action action;
    MissReason why;
  } cases[] = {
      {kNoRecord, "", run, first_run},
      {kNoRecord, "forced", trace, recording},
      {kNoRecord, "traces-all", run, first_run},
      {kNoRecord, "traces-all forced", trace, recording},
      {first_run, "due", trace, recording},
      {unconfirmed, "", confirm, unconfirmed},
      {unconfirmed, "changed", trace, changed},
      {changes_files, "changed forced failed-once", trace, changed},
      {changes_files, "changed forced failed-twice", run, changes_files},
      {changes_files, "changed failed-once", run, changes_files},
      {changed, "due failed-twice", trace, recording},
      {first_run, "due refused", run, cannot_trace},
      {none, "", replay, none},
      {none, "refused", replay, none},
      {none, "verifies", trace, verifying},
      {none, "verifies refused", run, cannot_trace},
      {none, "changed", trace, changed},
      {none, "changed traces-all", trace, changed},
      {none, "expired", trace, recording},
      {network, "", run, network},
      {network, "traces-all", run, network},
      {network, "changed failed-twice", run, network},
      {too_many_calls, "", trace, recording},
      {changes_files, "", run, changes_files},
      {changes_files, "traces-all", trace, recording},
      {changes_files, "has-sub-make", run, changes_files},
      {changes_files, "has-sub-make changed", trace, changed},
      {makes_target, "has-sub-make", trace, recording},
      {none, "disabled", run, not_default_goals},
      {none, "sub-make disabled", listen, none},
      {none, "lost sub-make", run, unstable},
  };
  for (const auto& each : cases) {
    SCOPED_TRACE(
        concat(NotCacheable{each.earlier.value_or(none)}.describe("/"), "; ", each.traits));
    const auto is = [&each](std::string_view trait) { return is_word_of(trait, each.traits); };
    const CheckedRecord earlier = record_with(each.earlier.value_or(none), each.traits);
    const StepPlan plan = plan_step({.lost_directory = is("lost") ? "/d" : "",
                                     .starts_sub_make = is("sub-make"),
                                     .disabled_because = is("disabled") ? not_default_goals : none,
                                     .earlier = each.earlier ? &earlier : nullptr,
                                     .is_forced = is("forced"),
                                     .traces_all = is("traces-all"),
                                     .verifies = is("verifies"),
                                     .refusal = {is("refused") ? cannot_trace : none}});
    EXPECT_EQ(plan.action, each.action);
    EXPECT_EQ(plan.why_it_runs.reason, each.why);
  }
}

TEST(Journals, DecideWhatBecomesOfTheMakesRecord) {
  using enum MakeRecordPlan;
  using enum MissReason;
  const CheckedRecord good = record_with(none, "");
  const CheckedRecord due = record_with(first_run, "due");
  const CheckedRecord negative = record_with(changes_files, "");
  const CheckedRecord old_negative = record_with(changes_files, "changed");
  const struct {
    MissReason run;
    bool is_whole;
    const CheckedRecord* earlier;
    MakeRecordPlan plan;
  } cases[] = {
      {none, true, nullptr, save},
      {none, true, &negative, save},
      {makes_target, false, nullptr, leave},
      {makes_target, false, &good, remove},
      {network, false, &due, remove},
      {first_run, false, nullptr, save_due},
      {unstable, true, &due, save_due},
      {changes_files, false, &good, save_due},
      {changes_files, true, &due, save_negative},
      {changes_files, false, &negative, leave},
      {changes_files, false, &old_negative, save_due},
  };
  for (const auto& each : cases) {
    EXPECT_EQ(plan_make_record({each.run}, each.is_whole, each.earlier), each.plan)
        << &each - cases;
  }
}

TEST(Journals, KeepFactsUntilSomethingRulesThemOut) {
  using enum MissReason;
  const auto saw = [](const char* path) { return stamp_of(path).modified; };
  const struct {
    std::function<void(Journal&)> events;
    MissReason reason;
    const char* timed;  // The files whose times the record depends on.
    Day day = 0;
  } cases[] = {
      {[](Journal&) {}, none, ""},
      {[&](Journal& j) { j.note_time(Name("file"), saw("file")); }, none, "file"},
      {[&](Journal& j) { j.note_time(Name("dir"), saw("dir")); }, none, ""},
      {[&](Journal& j) {
         j.note_time(Name("dir"), saw("dir"));
         j.note_compared(Name("dir"));
       },
       none, "dir"},
      {[&](Journal& j) {
         j.will_write("file");
         j.note_time(Name("file"), saw("file"));
       },
       none, ""},
      {[](Journal& j) { j.will_write("/dev/null"); }, none, ""},
      {[](Journal& j) { j.will_write("dir"); }, special_file, ""},
      {[](Journal& j) { j.note_content("/proc/uptime"); }, special_file, ""},
      {[](Journal& j) { j.note_time(Name("file/below"), kSecond); }, unstable, ""},
      {[&](Journal& j) {
         j.note_time(Name("file"), saw("file"));
         for (const MissReason reason : {first_run, network, changed}) j.note({reason});
       },
       network, ""},
      {[](Journal& j) {
         for (const Day day : {8U, 7U, 0U}) j.add_step({.day = day});
       },
       none, "", 7},
  };
  for (const auto& each : cases) {
    SCOPED_TRACE(&each - cases);
    const TemporaryDirectory directory;
    create_files("file dir/inside");
    Project project;
    CapturingConsole console;
    Journal journal;
    journal.open(current_directory() + "/.mk2ninja", project.observer, console, true);
    each.events(journal);
    const Record record = journal.close();
    Strings timed;
    for (const FileFact& fact : record.footprint.paths) {
      if (fact.needs_time) timed.emplace_back(file_part(fact.path));
    }
    EXPECT_EQ(record.not_cacheable.reason, each.reason);
    EXPECT_EQ(join(timed, " "), each.timed);
    EXPECT_EQ(record.day, each.day);
    EXPECT_FALSE(journal.wants_facts());
  }
}

TEST(OrderGates, HoldATargetBehindThoseThatMayYetRun) {
  using enum Gate::Stage;
  using Stages = std::vector<std::pair<const char*, WalkProgress::Target>>;
  // The order is a, b, c, d, and c is asked about.
  const struct {
    Stages stages;
    const char* awaited;
    const char* traits = "";
  } cases[] = {
      {{}, ""},
      {{}, "b", "latecomers"},
      {{{"b", {resting}}}, "b"},
      {{{"b", {begun}}}, "b"},
      {{{"b", {admitted}}}, "b"},
      {{{"b", {done}}}, ""},
      {{{"b", {begun, true}}}, ""},
      {{{"a", {admitted}}}, "a"},
      {{{"a", {admitted}}, {"b", {begun, true}}}, "a"},
      {{{"a", {admitted}}, {"b", {done}}}, ""},
      {{{"d", {begun}}}, ""},
      {{{"d", {admitted}}}, "d"},
      {{{"d", {admitted, true}}}, ""},
      {{{"b", {begun}}}, "", "below-b"},
      {{{"b", {begun}}}, "", "beside-b"},
  };
  FakeHost fake;
  Project project{fake.host()};
  fake.disk.write("state/order", format_order({{".", "a", "b", "f", {"./a", "./b"}},
                                               {".", "b", "c", "f", {"./b", "./c"}},
                                               {".", "c", "d", "f", {"./c", "./d"}}}));
  const LearnedOrder order(project.observer, current_directory() + "/state", current_directory());
  for (const auto& each : cases) {
    Node b{.name = Name("b")};
    Node c{.name = Name("c"), .parent = is_word_of("below-b", each.traits) ? &b : nullptr};
    if (is_word_of("beside-b", each.traits)) c.siblings = {&b};
    WalkProgress progress{.expects_latecomers = is_word_of("latecomers", each.traits)};
    for (const auto& [name, target] : each.stages) progress.targets[Name(name)] = target;
    EXPECT_EQ(find_awaited(c, order, progress).text(), each.awaited) << &each - cases;
  }
}

}  // namespace
}  // namespace mk2ninja::test

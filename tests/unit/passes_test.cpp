// Each pass of the lowering, in the order in which lower.cpp lists them.
#include <gtest/gtest.h>

#include "mk2ninja/audit/learned_order.h"
#include "ninja/lower/console_recipes.h"
#include "ninja/lower/handovers.h"
#include "ninja/lower/hazards.h"
#include "ninja/lower/planner.h"
#include "ninja/lower/roles.h"
#include "translated.h"

namespace mk2ninja::test {
namespace {

using Why = FallbackReason::Kind;

std::string names_of(std::span<Node* const> nodes) {
  Strings names;
  for (const Node* node : nodes) names.push_back(node->name.str());
  return join(names, " ");
}

std::string describe_all(const Hazards& hazards) {
  std::string text;
  for (const Hazard& hazard : hazards) {
    text += concat(hazard.node->name.text(), ": ", describe(hazard.reason), "\n");
  }
  return text;
}

Speculator speculator_for(Translated& made) {
  return {made.session().evaluator, made.session().resolver.scopes()};
}

TEST(Survey, WalksTheDefaultGoalsAndThenTheOtherTargets) {
  Translated made("all: gen .WAIT a.o\ngen: ; ./gen\nclean: gen ; rm a.o", "a.c");
  const Survey& survey = made->survey;
  EXPECT_EQ(names_of(survey.order), "gen a.c a.o all clean");
  EXPECT_EQ(names_of(survey.nodes_of(survey.walks.at(1))), "clean");
  EXPECT_TRUE(survey.is_under_default_goals(made.node("gen")));
  EXPECT_EQ(names_of(survey.barriers.at(survey[made.node("a.o")].barrier).nodes), "gen");
  EXPECT_FALSE(survey[made.node("a.c")].has_work);
}

TEST(Survey, DropsTheLinkThatClosesACycle) {
  Translated made("a: b ; run\nb: a ; run");
  EXPECT_TRUE(made->survey[made.node("b")].lost_a_prerequisite);
  EXPECT_TRUE(made.node("b").prerequisites.empty());
  EXPECT_EQ(made.node("a").prerequisites.size(), 1U);
}

TEST(Survey, PutsOffTheSearchForAMissingFileUntilEarlierRecipesHaveRun) {
  Translated made("all: first missing\nfirst: ; run");
  const Visit& visit = made->survey[made.node("missing")];
  EXPECT_TRUE(visit.may_get_rule_later());
  EXPECT_EQ(names_of(made->survey.barriers.at(visit.barrier).nodes), "first");
}

TEST(SpeculatedRecipes, HaveTheTextAndWhatItWrites) {
  Translated made("log: a.o ; echo $? >> $@\na.o: a.c ; $(CC) -c $< -o $@", "a.c");
  const SpeculatedRecipe& compile = made->recipes[made.node("a.o")];
  EXPECT_EQ(compile.recipe.commands.at(0).text, "cc -c a.c -o a.o");
  EXPECT_TRUE(compile.is_certain() && compile.is_plain_compile(made.node("a.o")));
  const SpeculatedRecipe& log = made->recipes[made.node("log")];
  EXPECT_EQ(describe(log.doubt), "its recipe uses $?");
  EXPECT_TRUE(log.effects.has(FileUse::alter, "log"));
}

TEST(SkippedFiles, AreMissingWhileWhatNeedsThemIsThere) {
  const auto is_skipped = [](std::string_view files) {
    const Translated made("prog: mid ; run\nmid: in ; run\n.SECONDARY: mid", files);
    return made->secondary_files.files.at(0).skipped;
  };
  EXPECT_TRUE(is_skipped("in prog"));
  EXPECT_FALSE(is_skipped("in"));
  EXPECT_FALSE(is_skipped("in mid prog"));
}

TEST(Roles, AnEdgeTakesInWhatItMakesOnTheWay) {
  Translated made("all: a b\na: mid ; run\nb: mid ; run\nmid: ; $(MAKE) x\n.INTERMEDIATE: mid");
  EXPECT_EQ(names_of(made.decision("a").made_on_the_way), "mid");
  EXPECT_TRUE(made.decision("a").runs_make);
  EXPECT_EQ(describe_all(made->roles.hazards),
            "a: 'mid' is an intermediate file\n"
            "b: 'mid' is an intermediate file, and several targets need it\n");
}

TEST(Roles, TheTargetsOfAPatternShareAnEdgeOnlyWhileInStep) {
  constexpr std::string_view kMakefile = "all: a.x a.y\n%.x %.y: %.in ; run";
  EXPECT_EQ(Translated(kMakefile, "a.in a.x a.y")->roles.pattern_siblings.size(), 1U);
  EXPECT_EQ(describe_all(Translated(kMakefile, "a.y a.in a.x")->roles.hazards),
            "a.x: only some of the files made with 'a.x' are out of date\n");
}

TEST(Depfiles, AreOnlyForNativeEdges) {
  Translated made("all: a.o b.o\n%.o: %.c ; cc -MMD -c $< -o $@\n-include a.d b.d", "a.c b.c",
                  {.fallback = {"b"}});
  EXPECT_EQ(made->depfiles[made.node("a.o")].text(), "a.d");
  EXPECT_FALSE(made->depfiles[made.node("b.o")]);
}

TEST(NameClaims, TheSimpleSpellingGetsTheName) {
  Translated made("all: d/./a d/a\nd/./a: ; two\nd/a: ; one");
  EXPECT_EQ(made->claims[made.node("d/a")].name.text(), "d/a");
  EXPECT_FALSE(made->claims[made.node("d/./a")].name);
  EXPECT_EQ(made.decision("d/a").role, Role::native);
  EXPECT_EQ(made.decision("d/./a").role, Role::fallback);
  EXPECT_EQ(describe(made.decision("d/./a").reason), "it is the same file as 'd/a'");
}

TEST(LearnedWaits, HoldOnlyForTheDefaultGoals) {
  Translated made("all: gen use\ngen: ; one\nuse: ; two");
  make_directory("state");
  write_file(order_file_in("state"),
             format_order({{".", "gen", "use", "gen.h", {"./gen", "./use"}}}));
  const std::string top = made.session().setup.invocation.directory;
  const LearnedOrder order(made.session().context.observer, top + "/state", top);
  const LearnedWaits waits = lower_learned_order(order, made->survey, made->roles);
  EXPECT_EQ(waits.of_edge[made.node("use")].at(0).first, &made.node("gen"));
  EXPECT_EQ(waits.different_as_goals, std::vector{Name("use")});
}

TEST(SharedEvals, AreThoseThatAnotherRecipeReads) {
  Translated made("all: a b c\na: ; $(eval X := 1)\nb: ; $(eval Y := 1)echo $Y\nc: ; echo $X");
  Speculator speculator = speculator_for(made);
  EXPECT_EQ(describe_all(find_shared_evals(made->survey, made->recipes, speculator)),
            "a: the recipe of 'a' sets X for other recipes\n");
}

TEST(FileHazards, NameTheRecipeThatMayChangeFiles) {
  const Translated made(
      "out: step .WAIT src ; run\nstep: ; ./script\n"
      "again: tidy ; run\ntidy: ; git clean -xf",
      "src");
  EXPECT_EQ(describe_all(find_file_hazards(made->survey, made->recipes, made->roles, {}, {})),
            "out: 'step' may change files that make looks at after it\n"
            "again: 'tidy' may remove .mk2ninja before other recipes have run\n");
}

TEST(GoalComparison, FindsOtherCommandsAndAnotherOrder) {
  Translated made(
      "all: a b\na b: ; echo $X > $@\nsame: Y = 1\nsame: a\nother: X = 1\nother: a\n"
      "turned: b .WAIT a");
  Speculator speculator = speculator_for(made);
  GoalComparison comparison(made->survey, made->recipes, made->roles, speculator);
  EXPECT_FALSE(comparison.difference_for(made.node("same")));
  EXPECT_EQ(comparison.difference_for(made.node("other")).kind, Why::other_variables_as_goal);
  EXPECT_EQ(comparison.difference_for(made.node("turned")).kind, Why::other_order_as_goal);
}

TEST(Handovers, AHazardTakesEveryGoalAboveIt) {
  Translated made("all: a\na: b ; run\nb: ; run\napart: ; run\n.PHONY: all");
  Speculator speculator = speculator_for(made);
  const Hazards hazards{{&made.node("a"), {Why::library_search}}};
  const Handovers handovers = choose_handovers(made->survey, made->recipes, made->roles, hazards,
                                               {made.session().options}, speculator);
  EXPECT_EQ(handovers.of_default_goals.kind, Why::library_search);
  EXPECT_TRUE(handovers.has(made.node("all")) && handovers.has_file(made.node("a")));
  EXPECT_FALSE(handovers.has(made.node("b")) || handovers.has(made.node("apart")));
  EXPECT_FALSE(made->handovers.of_default_goals);
}

TEST(Handovers, AnOptionThatNinjaLacksTakesAllGoals) {
  const Translated made("MAKEFLAGS += -k\nall: ; run");
  EXPECT_EQ(describe(made->handovers.of_default_goals), "the option -k is in force");
}

TEST(GoalVariables, DifferOnlyForAFileThatUsesWhatItInherits) {
  const Translated made("prog: X = 1\nprog: a b ; run\na: ; echo $X\nb: ; echo");
  EXPECT_EQ(made->different_as_goals, std::vector{Name("a")});
}

TEST(Ownership, NinjaGetsOnlyWhatARecipeWritesAnew) {
  Translated made("all: new edited\nnew: in ; cp $< $@\nedited: in ; sed -i s/a/b/ $@",
                  "new edited in");
  EXPECT_EQ(made->outputs[made.node("new")], Output::own_name);
  EXPECT_EQ(made->outputs[made.node("edited")], Output::link);
}

TEST(Ownership, NinjaMakesNoDirectoryThatARecipeWouldFill) {
  Translated made(
      "all: obj/a ext/a\nobj/a: | obj ; echo > $@\next/a: | ext ; echo > $@\n"
      "obj: ; mkdir obj\next: ; cp -r upstream ext");
  EXPECT_EQ(made->outputs[made.node("obj/a")], Output::own_name);
  EXPECT_EQ(made->outputs[made.node("ext/a")], Output::link);
}

TEST(ConsoleRecipes, AreActionsAskedForByNameAndPrompts) {
  Translated made(
      "prog: ; echo > $@\ntest: prog ; ./prog\nboth: one two\none two: ; ./prog\n"
      "key: ; read x; echo $$x > $@\n.PHONY: test both one two");
  const NodeSet in_console = find_console_recipes(made->survey, made->recipes, made->roles);
  std::vector<Node*> nodes = made->survey.order;
  std::erase_if(nodes, [&](const Node* node) { return !in_console.contains(*node); });
  EXPECT_EQ(names_of(nodes), "test key");
}

TEST(ChangedCommands, KeepTheTimeOfTheLastChange) {
  Translated made("a: in ; run", "in");
  const auto after = [&made](const CommandHistory& before, Time now) {
    return find_changed_commands(made->survey, made->recipes, made->roles, made->handovers,
                                 made.session().database.variables, before, now);
  };
  CommandHistory history = after({}, 10).history;
  EXPECT_EQ(after(history, 20).last_change[made.node("a")], 0);
  ++history.entries.at(0).command;
  history = after(history, 30).history;
  EXPECT_EQ(after(history, 40).last_change[made.node("a")], 30);
}

TEST(Planner, WatchesTheSourcesAndGivesEachFallbackItsPartOfTheGraph) {
  const Translated made("a: mid ; run\nmid: in ; run\n.SECONDARY: mid", "in a");
  EXPECT_EQ(made.plan().watched_files, std::vector{Name("in")});
  EXPECT_EQ(names_of(made.plan().jobs.at(0).members), "a mid");
}

TEST(Trim, DropsOnlyOurOwnEdgesThatNothingNeeds) {
  const Layout layout(kDefaultManifest);
  const Name needed(layout.file("needed"));
  Plan plan(layout);
  plan.edges = {{.outputs = {Name(layout.file("unneeded"))}},
                {.outputs = {needed}},
                {.outputs = {Name("target")}, .order_only = {needed}}};
  const Plan trimmed = trim_plan(std::move(plan), layout);
  ASSERT_EQ(trimmed.edges.size(), 2U);
  EXPECT_EQ(trimmed.edges.front().outputs.front(), needed);
}

TEST(MakefileRules, TellWhetherTheCheckMustRunThem) {
  const auto rules_of = [](std::string_view rule) {
    return Translated(concat("all: ;\ninclude gen.mk\n", rule), "in gen.mk")
        .translation()
        .lowering->makefile_rules;
  };
  EXPECT_EQ(rules_of("gen.mk: in ; $(NOTHING)").made, (std::vector{Name("gen.mk"), Name("in")}));
  EXPECT_FALSE(rules_of("gen.mk: in ; $(NOTHING)").always_run);
  EXPECT_TRUE(rules_of("gen.mk: FORCE ; $(NOTHING)\nFORCE:").always_run);
}

TEST(MadeFiles, IncludeThoseThatAreNoTargets) {
  const Translated made("all: gen a\ngen: ; echo 1 > gen.h\na: ; run\n.PHONY: all gen");
  EXPECT_EQ(list_made_files(made->survey, made->recipes).all(), (Strings{"gen.h", "a"}));
}

}  // namespace
}  // namespace mk2ninja::test

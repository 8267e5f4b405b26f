// What passes between a manifest, Ninja and the program while a build runs.
#include <gtest/gtest.h>

#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/emit/deps_log.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/ninja/run/reload.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

using namespace std::string_view_literals;

TEST(EdgeCall, ReadsTheFirstReleasesCheck) {
  const auto [origin, call] =
      EdgeCall::parse({"--edge", "build.ninja", "12-e", "check", "--", "A=one\\ntwo"});
  EXPECT_EQ(origin.format(), "--edge build.ninja 12-e");
  EXPECT_EQ(call.kind, EdgeCall::Kind::check);
  EXPECT_EQ(call.arguments, (Strings{"--", "A=one\ntwo"}));
  EXPECT_EQ(call.format(), "check -- 'A=one\\ntwo'");
}

TEST(EdgeCall, RefusesWhatNoManifestSays) {
  EXPECT_THROW(EdgeCall::parse({"--edge", "m", "1"}), Error);
  EXPECT_THROW(EdgeCall::parse({"--edge", "m", "1", "job"}), Error);
  EXPECT_THROW(EdgeCall::parse({"--edge", "m", "1", "other"}), Error);
}

TEST(RecipeCall, IsFoundInItsTable) {
  const RecipeCall call{.name = "a",
                        .targets = {"a", "b"},
                        .deletes_on_error = true,
                        .depfile = "a.d",
                        .depfile_copy = "copy",
                        .messages = {{"text\n", true}},
                        .steps = {{{"x", ""}, false, "Makefile:2"}, {{"y"}, true}}};
  RecipeTable table;
  table.add({.name = "other"});
  table.add(call);
  const std::string bytes = table.finish();
  EXPECT_EQ(RecipeTable::find(bytes, "a"), call);
  EXPECT_THROW(RecipeTable::find(bytes, "b"), Damaged);
}

TEST(RecipeCall, TakesTheFilesOfACompileFromItsWords) {
  const Layout layout(kDefaultManifest);
  const RecipeCall call = RecipeCall::find(layout, words_of("compile copy cc -MD -c a.c -o d/a.o"));
  EXPECT_EQ(call.targets, Strings{"d/a.o"});
  EXPECT_EQ(call.depfile, "d/a.d");
  EXPECT_EQ(call.depfile_copy, "copy");
  EXPECT_THROW(RecipeCall::find(layout, {"word"}), Error);
}

TEST(NinjaCall, TellsGoalsFromOptions) {
  const NinjaCall call =
      NinjaCall::parse(words_of("ninja -C dir -vj4 ./one A=1 -k 0 --quiet two -- -three"));
  EXPECT_EQ(call.goals, (Strings{"one", "two", "-three"}));
  EXPECT_EQ(call.assignments, Strings{"A=1"});
  EXPECT_EQ(call.jobs, 4);
  EXPECT_TRUE(call.keeps_going);
  EXPECT_TRUE(call.is_verbose);
  EXPECT_FALSE(NinjaCall::parse(words_of("ninja -Cvendor")).is_verbose);
}

TEST(NinjaCall, GoalsTakeTurnsAsWithoutJ) {
  const auto take_turns = [](std::string_view line) {
    return NinjaCall::parse(words_of(line)).goals_take_turns();
  };
  EXPECT_TRUE(take_turns("ninja all test"));
  EXPECT_TRUE(take_turns("ninja -j4 clean all"));
  EXPECT_FALSE(take_turns("ninja -j4 all test"));
  EXPECT_FALSE(take_turns("ninja a.o cleanup.o"));
  EXPECT_FALSE(take_turns("ninja clean V=1"));
}

TEST(ReloadDecision, AsksOnlyOneRunForAReload) {
  const TemporaryDirectory directory;
  const Layout layout(kDefaultManifest);
  layout.create();
  ask_for_reload(layout, "run 1");
  EXPECT_TRUE(has_asked_for_reload(layout, "run 1"));
  EXPECT_FALSE(has_asked_for_reload(layout, "run 2"));
  let_ninja_go_on(layout);
  EXPECT_FALSE(has_asked_for_reload(layout, "run 1"));
}

TEST(DepsLog, IsNinjasVersion4) {
  EXPECT_EQ(render_deps_log({{Name("a.o"), {Name("x/../b.h")}}}),
            "# ninjadeps\n\4\0\0\0"
            "\x08\0\0\0a.o\0\xFF\xFF\xFF\xFF"
            "\x0C\0\0\0x/../b.h\xFE\xFF\xFF\xFF"
            "\x10\0\0\x80\0\0\0\0\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F\1\0\0\0"sv);
}

TEST(DepsLog, JudgesWhatNinjaHasAdded) {
  const TemporaryDirectory directory;
  const std::string ours = render_deps_log({{Name("a.o"), {Name("a.c"), Name("a.h")}}});
  const auto with = [&ours](std::vector<std::uint32_t> words) {
    words.insert(words.begin(), static_cast<std::uint32_t>(words.size() * 4) | 0x80000000U);
    const std::string_view added(reinterpret_cast<const char*>(words.data()), words.size() * 4);
    return classify_deps_log(concat(ours, added), DepsLogSeal::of(ours));
  };
  touch_file("a.o", 500);
  EXPECT_EQ(classify_deps_log(ours, DepsLogSeal::of(ours)), DepsLogState::intact);
  EXPECT_EQ(classify_deps_log(ours.substr(1), DepsLogSeal::of(ours)), DepsLogState::lost);
  EXPECT_EQ(with({0, 500, 0, 2, 1}), DepsLogState::confirmed);
  EXPECT_EQ(with({0, 499, 0, 2, 1}), DepsLogState::contradicted);  // The object is newer.
  EXPECT_EQ(with({0, 500, 0, 1}), DepsLogState::contradicted);
  EXPECT_EQ(with({1, 500, 0, 2, 1}), DepsLogState::contradicted);
  EXPECT_EQ(with({9, 500, 0}), DepsLogState::contradicted);
  EXPECT_EQ(with({0}), DepsLogState::contradicted);
}

}  // namespace
}  // namespace mk2ninja::test

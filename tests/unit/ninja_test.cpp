// What becomes of each target, and how the manifest says it.
#include <gtest/gtest.h>

#include <set>

#include "translated.h"

namespace mk2ninja::test {
namespace {

TEST(Lowering, ChoosesTheRoleOfEachTarget) {
  struct Case {
    const char* makefile;
    Role role;
    const char* reason = "";
  };
  const Case cases[] = {
      {"t: s ; cp $< $@", Role::native},
      {"A := $(wildcard *)\nt: ; echo $A", Role::native},
      {"t: ; echo $(if ,$(shell date))", Role::native},
      {"t: s", Role::alias},
      {"a t &: ; run", Role::other_output},
      {"t: s ; echo $?", Role::fallback, "$?"},
      {"t: ; echo $(shell date)", Role::fallback, "$(shell)"},
      {"t: ; echo $(wildcard *)", Role::fallback, "$(wildcard)"},
      {"t: ; $(error later)", Role::fallback, "$(error)"},
      {"t: ; $(MAKE) -C d", Role::fallback, "runs make"},
      {"t: ; cd d && make", Role::fallback, "runs make"},
      {"t:: s ; run", Role::fallback, "double-colon"},
      {"export A = $(shell date)\nt: ; run", Role::fallback, "exported variable"},
      {"all: a t\na: ; touch t", Role::searched_later, "has no rule"},
      {"all: t ; run\nt: s ; run\n.INTERMEDIATE: t", Role::made_on_the_way, "intermediate"},
  };
  for (const auto& [makefile, role, reason] : cases) {
    Translated translated(makefile, "s");
    const Decision& decision = translated.decision("t");
    EXPECT_EQ(decision.role, role) << makefile;
    const std::string said = describe(decision.reason);
    EXPECT_TRUE(contains(said, reason)) << makefile << "\n" << said;
  }
}

TEST(Lowering, NeighboursOfAFallbackStayNative) {
  Translated translated("c: b ; cp $< $@\nb: a ; cp $? $@\na: ; touch $@");
  EXPECT_EQ(count_edges(translated.plan()), "2 native edges, 1 fallback edge");
}

TEST(Lowering, RecipesHaveNoEffectAtTranslation) {
  const Translated translated("t: ; $(shell touch one)$(file >two)");
  EXPECT_FALSE(entry_exists("one"));
  EXPECT_FALSE(entry_exists("two"));
}

TEST(Lowering, FallbackOptionTakesMatchingTargets) {
  Translated translated("a.x: b.y ; run\nb.y: ; run", "", {.fallback = {"\\.y$"}});
  EXPECT_EQ(translated.decision("a.x").role, Role::native);
  EXPECT_EQ(translated.decision("b.y").role, Role::fallback);
}

TEST(Lowering, LogsOnlyADepfileThatTheMakefilesInclude) {
  const auto depfile_with = [](std::string_view line) {
    Translated translated(concat("a.o: a.c ; cc -MMD -c a.c -o $@\n", line), "a.c");
    return translated->depfiles[translated.node("a.o")].str();
  };
  EXPECT_EQ(depfile_with("-include a.d"), "a.d");
  EXPECT_EQ(depfile_with("include $(wildcard *.d)"), "a.d");
  EXPECT_EQ(depfile_with(""), "");
}

TEST(Lowering, HandsOverWhatLooksAtFilesAfterASideEffect) {
  const auto is_handed_over = [](std::string_view first_recipe) {
    Translated translated(concat("t: first .WAIT s ; cp s $@\nfirst: ; ", first_recipe), "s");
    return translated->handovers.has(translated.node("t"));
  };
  EXPECT_FALSE(is_handed_over("echo 1 > $@; echo 2 >> log"));
  EXPECT_TRUE(is_handed_over("echo 1 > $@; echo 2 >> ./s"));
  EXPECT_TRUE(is_handed_over("./script"));
  EXPECT_TRUE(is_handed_over("yacc -d grammar.y"));
  EXPECT_FALSE(is_handed_over("cc a.o b.o -o $@"));
}

TEST(Report, ExplainsOneTarget) {
  Translated translated("\nt: s ; cp $< $@", "s");
  EXPECT_EQ(translated.explain("./t"),
            "t: native: its commands are known ahead of time\n"
            "  rule: Makefile:2\n"
            "  command: cp s t\n");
  EXPECT_EQ(error_from([&] { translated.explain("x"); }), "No rule to make target 'x'");
}

TEST(Report, GraphMarksFallbacks) {
  Translated translated("a: b ; run\nb: | s ; $(shell x)", "s");
  const std::string graph = draw_graph(translated.session(), translated.analysis(), "");
  for (const char* line :
       {R"("b" [shape=box, color=red, xlabel=fallback];)", R"("b" -> "a" [style=solid];)",
        R"("s" -> "b" [style=dashed, color=red];)"}) {
    EXPECT_TRUE(contains(graph, line)) << line << "\n" << graph;
  }
}

Edge edge_for(std::string_view output, std::string_view input, std::string command) {
  return {.outputs = {Name(output)},
          .inputs = {Name(input)},
          .command = std::move(command),
          .shown = Name(output)};
}

std::string manifest_of(std::vector<Edge> edges) {
  const Layout layout(kDefaultManifest);
  Plan plan(layout);
  plan.defaults = edges.front().outputs;
  plan.edges = std::move(edges);
  return render_manifest(plan, layout, {}, "/bin/mk2ninja");
}

TEST(Manifest, EscapesPathsAndCommands) {
  const std::string text = manifest_of({edge_for("a b:$c", "in", "echo $HOME")});
  EXPECT_TRUE(contains(text, "\nbuild a$ b$:$$c: ")) << text;
  EXPECT_TRUE(contains(text, " = echo $$HOME\n")) << text;
  EXPECT_TRUE(text.ends_with("\ndefault a$ b$:$$c\n")) << text;
}

TEST(Manifest, SharesARuleAndKeepsLongerNamesWhole) {
  const std::string text =
      manifest_of({edge_for("a", "x", "tax x -o a"), edge_for("b", "y", "tax y -o b")});
  EXPECT_TRUE(contains(text, "  command = tax ${in} -o ${out}\n")) << text;
  EXPECT_EQ(text.find("tax"), text.rfind("tax")) << text;
}

TEST(Manifest, TellsOursFromOthers) {
  const TemporaryDirectory directory;
  write_file("ours", manifest_of({edge_for("a", "b", "run")}));
  write_file("foreign", "# CMAKE generated file\n# Written by mk2ninja\n");
  EXPECT_NO_THROW(refuse_foreign_manifest("ours"));
  EXPECT_NO_THROW(refuse_foreign_manifest("missing"));
  EXPECT_THROW(refuse_foreign_manifest("foreign"), Error);
}

TEST(Manifest, WritingAgainChangesNothing) {
  Translated translated("t: s ; cp $< $@", "s");
  write_translation(translated.translation());
  const FileContent first = read_file("build.ninja");
  ASSERT_TRUE(contains(first.text, "cp s t"));
  write_translation(translated.translation());
  EXPECT_EQ(stamp_of("build.ninja"), first.stamp);
}

TEST(CommandHistory, ComesBackAndReadsItsFirstFormat) {
  using namespace std::string_view_literals;
  const TemporaryDirectory directory;
  const Layout layout(kDefaultManifest);
  layout.create();
  const std::vector<CommandHistory::Entry> entries{{1, 2, 3}};
  CommandHistory{entries}.save(layout);
  EXPECT_EQ(CommandHistory::load(layout).entries, entries);

  const std::string_view body = "\1\0\0\0\0\0\0\0\2\0\0\0\0\0\0\0\3\0\0\0\0\0\0\0"sv;
  const Hash checksum = hash_bytes(body);
  const std::string first =
      concat(std::string_view(reinterpret_cast<const char*>(&checksum), sizeof checksum), body);
  write_file(layout.command_history(), first);
  EXPECT_EQ(CommandHistory::load(layout).entries, entries);
  write_file(layout.command_history(), replace_all(first, "\3", "\4"));
  EXPECT_TRUE(CommandHistory::load(layout).entries.empty());
}

TEST(Layout, EachManifestHasItsOwnFolder) {
  EXPECT_EQ(Layout("./build.ninja").folder(), ".mk2ninja");
  EXPECT_EQ(Layout("debug.ninja").folder(), ".mk2ninja/for-debug.ninja");
}

TEST(Layout, FlatNamesAreHarmlessAndDistinct) {
  std::set<std::string> seen;
  for (const std::string& name :
       Strings{"a/b", "a_b", "a b", "..", std::string(400, 'x'), std::string(401, 'x')}) {
    const std::string flat = flatten(name);
    EXPECT_TRUE(seen.insert(flat).second) << name;
    EXPECT_TRUE(flat.find_first_of("/ ") == kNotFound && flat[0] != '.' && flat.size() < 200)
        << flat;
  }
}

}  // namespace
}  // namespace mk2ninja::test

// Choosing rules, and expanding their recipes.
#include <gtest/gtest.h>

#include "mk2ninja/command/compilers.h"
#include "mk2ninja/make/graph/node.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

struct Resolution {
  const char* makefile;
  const char* files;
  const char* target;
  const char* commands;  ///< Of the target itself, one on each line.
};

void expect_commands(std::initializer_list<Resolution> cases) {
  for (const auto& [makefile, files, target, expected] : cases) {
    const TemporaryDirectory directory;
    create_files(files);
    Project project;
    project.read(makefile);
    Node& node = project.reach(target);
    for (Prerequisite& prerequisite : node.prerequisites) {
      prerequisite.node = &project.resolver.reach(*prerequisite.node, &node);
    }
    Strings commands;
    for (const Command& command : project.recipe_of(node).commands) {
      commands.push_back(command.text);
    }
    EXPECT_EQ(join(commands, "\n"), expected) << makefile;
  }
}

TEST(Graph, AutomaticVariables) {
  expect_commands({
      {"t: a b a | c ; run $@ $< [$^] [$+] [$|]", "a b c", "t", "run t a [a b] [a b a] [c]"},
      {"t: a\nt: b ; run $^\nt: c", "a b c", "t", "run b a c"},
      {"t: a | a b ; run [$^] [$|]", "a b", "t", "run [a] [b]"},
      {"d/t: e/a b ; run $(@D) $(@F) $(^D) $(^F)", "e/a b", "d/t", "run d t e . a b"},
      {"t.o: ; run $*", "", "t.o", "run t"},
      {"l.a(m.o): ; run $@ $%", "", "l.a(m.o)", "run l.a m.o"},
      {"t: .EXTRA_PREREQS = x\nt: a ; run $^", "a x", "t", "run a"},
  });
}

TEST(Graph, ImplicitRules) {
  expect_commands({
      {"", "a.c", "a.o", "cc    -c -o a.o a.c"},
      {"%.o: %.x ; x\n%.o: %.y ; y $<", "a.y", "a.o", "y a.y"},
      {"%.o: %.x ; long $*\nlib%.o: lib%.x ; short $*", "liba.x", "liba.o", "short a"},
      {"p%.o: s%.x ; run $* $<", "d/sa.x", "d/pa.o", "run d/a d/sa.x"},
      {"%.z: %.y ; run $<\n%.y: %.x ; chain", "a.x", "a.z", "run a.y"},
      {"%.z: %.y ; far\n%.z: %.w ; near\n%.y: %.x ; chain", "a.x a.w", "a.z", "near"},
      {"%.z:: %.y ; run\n%.y: %.x ; chain", "a.x", "a.z", ""},
      {"%.o: %.c", "a.c", "a.o", ""},
      {".SUFFIXES:", "a.c", "a.o", ""},
      {".PHONY: a.o", "a.c", "a.o", ""},
      {".SUFFIXES: .x .y\n.x.y: ; run $< $*", "a.x", "a.y", "run a.x a"},
      {"a.y b.y: %.y: %.x ; run $< $*", "b.x", "b.y", "run b.x b"},
      {"a.o: h\n%.o: %.x ; run $^", "a.x h", "a.o", "run a.x h"},
      {".DEFAULT: ; run $@", "", "t", "run t"},
  });
}

TEST(Graph, DirectorySearch) {
  expect_commands({
      {"VPATH = d:e\nt: a b ; run $^", "e/a d/b e/b", "t", "run e/a d/b"},
      {"VPATH = d\nt: a ; run $^", "a d/a", "t", "run a"},
      {"VPATH = d\nvpath %.x e\nt: a.x b ; run $^", "d/a.x e/a.x d/b e/b", "t", "run e/a.x d/b"},
      {"vpath %.x d\n%.y: %.x ; run $@ $<", "d/a.x", "a.y", "run a.y d/a.x"},
      {"VPATH = d\nt: -lown ; run $^", "d/libown.a", "t", "run d/libown.a"},
  });
}

TEST(Graph, SecondExpansion) {
  expect_commands({
      {".SECONDEXPANSION:\nt: $$($$@_in) ; run $^\nt_in = a", "a", "t", "run a"},
      {".SECONDEXPANSION:\n%.y: $$(addsuffix .x,$$*) ; run $^", "a.x", "a.y", "run a.x"},
      {".SECONDEXPANSION:\na.y: %.y: $$*.x %.w ; run $^", "a.x a.w", "a.y", "run a.x a.w"},
  });
}

TEST(Graph, TargetAndPatternVariables) {
  expect_commands({
      {"V = g\nt: V += t\nt: ; run $V", "", "t", "run g t"},
      {"ab%: V = long\na%: V = short\nabc: ; run $V", "", "abc", "run long"},
      {"%.o: V += p\na.o: V += t\na.o: ; run $V", "", "a.o", "run p t"},
      {"private V = g\nt: ; run [$V]", "", "t", "run []"},
  });
}

TEST(Graph, RecipeLines) {
  expect_commands({
      {"define two\n@one\n-two\nendef\nt: ; $(two)", "", "t", "one\ntwo"},
      {"t:\n\tone \\\n\t  two\n\t$(none)\n\tthree", "", "t", "one \\\n  two\nthree"},
      {".ONESHELL:\nt:\n\tone\n\t@two", "", "t", "one\ntwo"},
  });
}

class Resolving : public testing::Test {
 protected:
  TemporaryDirectory directory;
  Project project;
};

TEST_F(Resolving, PrerequisitesInheritAllButPrivateVariables) {
  project.read("top: A = a\ntop: private B = b\ntop: below\nbelow: ; run [$A] [$B]");
  Node& below = project.reach("below", &project.reach("top"));
  EXPECT_EQ(project.recipe_of(below).commands.at(0).text, "run [a] []");
}

TEST_F(Resolving, PrefixesBecomeFlags) {
  project.read("t:\n\t@ - one\n\t$(MAKE) two");
  const std::vector<Command> commands = project.recipe_of(project.reach("t")).commands;
  ASSERT_EQ(commands.size(), 2U);
  EXPECT_TRUE(commands[0].silent && commands[0].ignores_errors && !commands[0].recursive);
  EXPECT_TRUE(!commands[1].silent && !commands[1].ignores_errors && commands[1].recursive);
  EXPECT_EQ(commands[1].location.str(), "Makefile:3");
}

TEST_F(Resolving, GroupsAndPatternsHaveSiblings) {
  project.read("a b &: ; run\n%.x %.y: ; run\nc d: ; run");
  EXPECT_EQ(project.reach("a").siblings.at(0)->name.text(), "b");
  EXPECT_EQ(project.reach("p.y").siblings.at(0)->name.text(), "p.x");
  EXPECT_TRUE(project.reach("c").siblings.empty());
}

TEST_F(Resolving, SearchesOnlyWhenATargetIsReached) {
  project.read("%.y: %.x ; run");
  EXPECT_EQ(project.reach("early.y").recipe, nullptr);
  create_files("late.x");
  project.observer.disk_changes();
  EXPECT_NE(project.reach("late.y").recipe, nullptr);
}

TEST_F(Resolving, SuggestsOnlyCloseNames) {
  project.read("install clean:");
  EXPECT_TRUE(contains(suggest_target(project.database, Name("instal")), "install"));
  EXPECT_EQ(suggest_target(project.database, Name("documentation")), "");
}

TEST(CompileCommand, FindsSourceOutputAndDepfile) {
  const std::pair<const char*, const char*> cases[] = {
      {"cc -c a.c", "cc a.c a.o "},
      {"gcc -MMD -c s/a.c -o o/a.o", "gcc s/a.c o/a.o o/a.d"},
      {"ccache g++ -MD -MF x.d -c a.cpp -o a.o", "g++ a.cpp a.o x.d"},
      {"cc -Wp,-MD,x.d -c a.c -o a.o", "cc a.c a.o x.d"},
      {"cc -MD -MF a.Tpo -c -o a.o a.c && mv -f a.Tpo a.Po", "cc a.c a.o a.Po"},
      {"cc a.c b.c", ""},
      {"cc a.o -o a", ""},
      {"echo cc -c a.c", ""},
  };
  for (const auto& [text, expected] : cases) {
    const Command command{.text = text};
    std::string found;
    for (const CompileCommand& compile : find_compile_commands({{command.text}})) {
      found +=
          join({compile.arguments.front(), compile.source, compile.output, compile.depfile}, " ");
    }
    EXPECT_EQ(found, expected) << text;
  }
}

TEST(CompileCommand, FollowsAChangeOfDirectory) {
  const Command command{.text = "cd d && cc -c a.c"};
  EXPECT_EQ(find_compile_commands({{command.text}}).at(0).directory, "d");
}

TEST(ResponseFile, HasQuotesAndBackslashes) {
  EXPECT_EQ(words_of_response_file(" -c\t\"it's so\"\r\n'a\"b'c '' d\\ e \\"),
            (Strings{"-c", "it's so", "a\"bc", "", "d e", ""}));
  EXPECT_EQ(words_of_response_file("\n"), Strings{});
}

TEST(ImpliedOrder, KeepsCompilesApartFromOtherRecipes) {
  const std::pair<const char*, const char*> cases[] = {
      {"t: a.o b.o", ""},
      {"t: x y\nx y: ; run", ""},
      {"t: p q\np: a.o ; link\nq: b.o ; link", ""},
      {"t: x y z\n.PHONY: y", "y z"},
      {"t: x a.o b.o y\nx y: ; run", "a.o y"},
      {"t: x.stamp p\np: a.o ; link\n%.stamp: ; run", "p"},
      {"t: a.o b.o c.o\na.o b.o c.o: gen.h\ngen.h: ; run", "b.o"},
      {"t: a.o b.o\na.o: a.c\nb.o: b.c\na.c b.c: ; run", ""},
  };
  for (const auto& [makefile, expected] : cases) {
    const TemporaryDirectory directory;
    Project project;
    project.resolver.add_implied_order();
    project.read(makefile);
    Strings waiting;
    for (const Prerequisite& prerequisite : project.reach("t").prerequisites) {
      if (prerequisite.waits) waiting.push_back(prerequisite.node->name.str());
    }
    EXPECT_EQ(join(waiting, " "), expected) << makefile;
  }
}

}  // namespace
}  // namespace mk2ninja::test

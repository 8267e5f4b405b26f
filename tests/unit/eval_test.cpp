// Functions, variables, directives and options.
#include <gtest/gtest.h>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

struct Expansion {
  const char* makefile;
  const char* text;
  const char* result;
};

class Eval : public testing::Test {
 protected:
  static void expect_all(std::initializer_list<Expansion> cases) {
    for (const auto& [makefile, text, result] : cases) {
      Project fresh;
      fresh.read(makefile);
      EXPECT_EQ(fresh.evaluator.expand(text), result) << makefile << "\n" << text;
    }
  }

  TemporaryDirectory directory;
  Project project;
};

TEST_F(Eval, TextFunctions) {
  expect_all({
      {"", "$(subst aa,b, aaa  aa)", " ba  b"},
      {"", "$(subst ,x,ab)", "abx"},
      {"", "$(patsubst %.c,o/%.o,a.c   b.h .c)", "o/a.o b.h o/.o"},
      {"", "$(patsubst \\%%,%%,%a b)", "a% b"},
      {"", "$(strip  a \t b )", "a b"},
      {"", "$(findstring b c,ab cd)$(findstring x,y)", "b c"},
      {"", "$(filter a %.h,b.h a ab a)", "b.h a a"},
      {"", "$(filter-out a %.h,b.h a ab)", "ab"},
      {"", "$(sort b a B b 10 9)", "10 9 B a b"},
      {"", "$(word 2,a b)$(word 3,a b)", "b"},
      {"", "$(wordlist 2,9,a b  c)$(wordlist 2,1,a b)", "b  c"},
      {"", "$(words ) $(words a  b)", "0 2"},
      {"", "$(firstword a b) $(lastword a b)", "a b"},
      {"", "$(join a b c,1 2)", "a1 b2 c"},
  });
}

TEST_F(Eval, FileNameFunctions) {
  create_files("b.c a.c d/e.c");
  expect_all({
      {"", "$(dir a/b c /)", "a/ ./ /"},
      {"", "$(notdir a/b d/ c)", "b  c"},
      {"", "$(suffix a.b.c d.e/f g.h)", ".c .h"},
      {"", "$(basename a.b.c d.e/f)", "a.b d.e/f"},
      {"", "$(addprefix p,$(addsuffix s,a  b))", "pas pbs"},
      {"", "$(abspath /a/../b//c/. /..)", "/b/c /"},
      {"", "$(wildcard d/*.c *.c none)", "d/e.c a.c b.c"},
      {"", "$(notdir $(realpath d/../a.c none))", "a.c"},
  });
}

TEST_F(Eval, ControlFunctions) {
  expect_all({
      {"", "$(if  ,$(error no),b)$(if x,c,$(error no))", "bc"},
      {"", "$(or ,a,$(error no))$(and a,,$(error no))$(and a,b)", "ab"},
      {"x = outer", "$(foreach x,a b,<$x>) $x", "<a> <b> outer"},
      {"f = $0:$1:$2\ng = $(call f,z)", "$(call g,a,b)", "f:z:"},
      {"r = $(if $1,$(call r,$(wordlist 2,9,$1))$(word 1,$1))", "$(call r,a b c)", "cba"},
      {"", "$(call subst,a,b,aa)", "bb"},
      {"a = $b\nc := 1", "$(value a) $(flavor a) $(flavor c) $(flavor d)",
       "$b recursive simple undefined"},
      {"a = 1\noverride b = 1", "$(origin a) $(origin b) $(origin CC) $(origin c)",
       "file override default undefined"},
      {"$(foreach n,a b,$(eval $n := <$n>))", "$a$b", "<a><b>"},
      {"a = $(eval a := once)$a", "$a $(flavor a)", "once simple"},
      {"", "$(let a b,1 2 3,$b-$a)", "2 3-1"},
      {"", "$(intcmp -1,0,lt,eq,gt) $(intcmp 2,1,lt,ge) $(intcmp 07,7)", "lt ge 7"},
  });
}

TEST_F(Eval, Assignments) {
  expect_all({
      {"b = 1\nr = $b\ns := $b\nb = 2", "$r$s", "21"},
      {"b = 1\nr = r\ns := s\nr += $b\ns += $b\nb = 2", "$r $s", "r 2 s 1"},
      {"b = $$x\na :::= $b\nb = 2\na += $b", "$a", "$x 2"},
      {"a =\na ?= 1\nb ?= 2", "$a$b", "2"},
      {"a =\na += 1", "$a", "1"},
      {"a = 1 # comment", "<$a>", "<1 >"},
      {"a = 1 \\\n    2\\#", "$a", "1 2#"},
      {"override a = 1\na = 2\nundefine a", "$a", "1"},
      {"a = 1\nundefine a", "$(origin a)", "undefined"},
      {"n = a\n$n_b = x.c y.h", "$($n_b:.c=.o) $(a_b:x%=%z)", "x.o y.h .cz y.h"},
      {"define a\n1\ndefine b\nendef\n# 2\nendef", "$a", "1\ndefine b\nendef\n# 2"},
  });
}

TEST_F(Eval, Directives) {
  write_file("one.mk", "a += included\n");
  expect_all({
      {"ifeq (1,2)\na = 1\nelse ifneq '1' \"2\"\na = 2\nelse\na = 3\nendif", "$a", "2"},
      {"e =\nr = $e\nifdef e\na += e\nendif\nifdef r\na += r\nendif", "$a", "r"},
      {"ifdef no\nifeq ($(error no),)\nendif\nelse\na = 1\nendif", "$a", "1"},
      {"include one.mk o*.mk\n-include none.mk", "$a", "included included"},
      {".PHONY: x\n%.o: ;\n.hidden:\nfirst second:", "$(.DEFAULT_GOAL)", "first"},
      {".RECIPEPREFIX = >\nall:\n>a = 1", "$(origin a)", "undefined"},
  });
}

TEST_F(Eval, ErrorsHaveMakesWordsAndPlace) {
  const std::pair<const char*, const char*> cases[] = {
      {"\nwords", "Makefile:2: missing separator"},
      {"\techo", "Makefile:1: recipe commences before first target"},
      {"= 1", "Makefile:1: empty variable name"},
      {"endif", "Makefile:1: extraneous 'endif'"},
      {"ifdef a\n", "Makefile:2: missing 'endif'"},
      {"define a\n1\n", "Makefile:1: missing 'endef', unterminated 'define'"},
      {"a := $(b", "Makefile:1: unterminated variable reference"},
      {"a = $a\n\n$a", "Makefile:1: Recursive variable 'a' references itself (eventually)"},
      {"$(subst a,b)", "Makefile:1: insufficient number of arguments (2) to function 'subst'"},
      {"a:\na::", "Makefile:2: target file 'a' has both : and :: entries"},
      {"a: b: c", "Makefile:1: target pattern contains no '%'"},
      {"a = $(error stop, now)\n$a", "Makefile:2: stop, now"},
  };
  for (const auto& each : cases) {
    EXPECT_EQ(error_from([&] { Project().read(each.first); }), each.second);
  }
}

TEST_F(Eval, RunawayMakefilesEndInAnError) {
  write_file("self.mk", "include self.mk\n");
  const std::pair<const char*, const char*> cases[] = {{"f = $(call f)\n$(call f)", "Makefile:"},
                                                       {"include self.mk", "self.mk:1: "}};
  for (const auto& each : cases) {
    std::string error;
    const auto read = [&] {
      error = error_from([&] { Project().read(each.first); });
      return 0;
    };
    LargeStack::run(read);
    EXPECT_TRUE(error.starts_with(each.second)) << each.first << "\n" << error;
  }
}

TEST_F(Eval, CommandLineBeatsFileAndFileBeatsEnvironment) {
  for (const char* name : {"A", "B", "C", "CC"}) project.environment.set(name, "environment");
  project.options.assignments = {"A=line", "D=line"};
  project.read("A = file\nB = file\noverride D += more");
  EXPECT_EQ(project.evaluator.expand("$A $B $C $(CC) $D"),
            "line file environment environment line more");
}

TEST_F(Eval, KnowsWhichPartsOfTheEnvironmentMattered) {
  for (const char* name : {"READ", "REPLACED", "SECRET"}) project.environment.set(name, "x");
  project.read("REPLACED := $(READ)");
  const GlobalVariables& variables = project.database.variables;
  EXPECT_EQ(variables.use_of(Name("READ")), GlobalVariables::Use::value);
  EXPECT_EQ(variables.use_of(Name("REPLACED")), GlobalVariables::Use::presence);
  EXPECT_EQ(variables.use_of(Name("SECRET")), GlobalVariables::Use::none);
}

TEST_F(Eval, EffectsHappenInOrder) {
  project.effects.outputs["list"] = "a\nb\n\n";
  project.read("a := $(shell list)\n$(info <$a>)\n$(file >>log,x)\nlazy = $(shell never)");
  EXPECT_EQ(project.effects.log, (Strings{"shell list", "print <a b>", "append logx\n"}));
}

TEST_F(Eval, SpeculationHasNoEffectsAndNamesItsObstacle) {
  project.read("");
  for (const char* function :
       {"shell", "info", "warning", "error", "file", "wildcard", "realpath", "eval"}) {
    Speculation speculation;
    const ScopedValue speculating(project.evaluator.context.speculation, &speculation);
    EXPECT_EQ(project.evaluator.expand(concat("$(", function, " a=1)$a")), "");
    EXPECT_EQ(spelling_of(speculation.deferred), concat("$(", function, ")"));
  }
  EXPECT_TRUE(project.effects.log.empty());
}

TEST(Options, EndInMakeflagsWhereTheVariablesBegin) {
  EXPECT_EQ(end_of_options_in("k --trace -- A=b"), 9U);
  EXPECT_EQ(end_of_options_in("k --trace"), 9U);
}

TEST_F(Eval, ExportsWhatTheMakefileSays) {
  project.environment.set("HIDDEN", "x");
  project.read("export A = $B\nB = b\nunexport HIDDEN");
  Environment child = project.environment;
  child.apply(exported_variables(project.evaluator));
  EXPECT_EQ(child.get("A"), "b");
  EXPECT_EQ(child.get("MAKELEVEL"), "1");
  EXPECT_EQ(child.find("B"), nullptr);
  EXPECT_EQ(child.find("HIDDEN"), nullptr);
}

TEST_F(Eval, MakefilesChangeOptionsThroughMakeflags) {
  project.read("MAKEFLAGS += -kR");
  EXPECT_TRUE(project.options.keep_going.is_on());
  EXPECT_EQ(project.evaluator.expand("$(origin CC)"), "undefined");
}

MakeOptions options_from(const Strings& words) {
  MakeOptions options;
  parse_options(words, OptionSource::command_line, options);
  return options;
}

TEST(Options, EverySpellingReachesMakeflags) {
  const std::pair<const char*, const char*> cases[] = {{"-sk", "ks"},
                                                       {"--keep --dry-run", "kn"},
                                                       {"-j 4", " -j4"},
                                                       {"-kj4", "k -j4"},
                                                       {"--jobs=4", " -j4"},
                                                       {"-j goal", " -j"},
                                                       {"-I d -f x -C y", " -Id"},
                                                       {"-O", " -Otarget"},
                                                       {"--trace", " --trace"},
                                                       {"-- -k", ""}};
  for (const auto& [line, flags] : cases) {
    EXPECT_EQ(format_flags(options_from(words_of(line))), flags) << line;
  }
}

TEST(Options, OnlyTheCommandLinesMistakesAreErrors) {
  for (const char* word : {"-Z", "--nonsense", "-f", "--no", "-j0", "--silent=1"}) {
    EXPECT_THROW(options_from({word}), UsageError) << word;
    MakeOptions options;
    EXPECT_NO_THROW(parse_options({word}, OptionSource::environment, options)) << word;
  }
}

TEST(Options, SurviveFormatting) {
  const MakeOptions given = options_from({"-k", "-I", "a b\\c", "-fx", "A=1 2", "goal"});
  EXPECT_EQ(options_from(split_flags(format_flags(given))).include_dirs, given.include_dirs);
  const MakeOptions again = options_from(format_arguments(given));
  EXPECT_TRUE(again.keep_going.is_on());
  EXPECT_EQ(again.makefiles, Strings{"x"});
  EXPECT_EQ(again.assignments, Strings{"A=1 2"});
  EXPECT_EQ(again.goals, Strings{"goal"});
}

}  // namespace
}  // namespace mk2ninja::test

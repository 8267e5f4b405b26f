// The tables of names, and the guesses about commands that rest on them.
#include "mk2ninja/base/guesses.h"

#include <gtest/gtest.h>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/make/graph/recipe.h"

namespace mk2ninja {
namespace {

void expect_answers(bool (*question)(std::string_view), std::string_view yes, std::string_view no) {
  for (const std::string_view name : Words(yes)) EXPECT_TRUE(question(name)) << name;
  for (const std::string_view name : Words(no)) EXPECT_FALSE(question(name)) << name;
  EXPECT_FALSE(question(""));
}

Strings words_in(std::string_view line) {
  Strings words;
  for (const std::string_view word : Words(line)) words.emplace_back(word);
  return words;
}

TEST(Guesses, FilesGoByTheirLastPart) {
  expect_answers(guess::is_object_file, "a.o d/a.lo a.c.obj", "a.so a.o/b o");
  expect_answers(guess::is_source_file, "a.c d/a.C a.f90", "a.h a.c.in");
  expect_answers(guess::compiles_in_any_order, "a.c a.S", "a.f90 a.y");
  expect_answers(guess::is_depfile, "a.d .deps/a.Po .depend .dep depend.mk d/deps",
                 "config.mk .deps/rules.mk");
  expect_answers(guess::is_shared_library, "libc.so /lib/libc.so.6", "a.c lib.so/a.c");
}

TEST(Guesses, FoldersGoByTheirPathOrTheirName) {
  expect_answers(guess::is_scratch_folder, "/tmp /home/u/.cache /a/.git", "/a/tmp /tmp/a");
  expect_answers(guess::is_system_file, "/usr/include/stdio.h /opt", "/usr2/a /home/usr/a");
}

TEST(Guesses, CompilersMayHaveAMachineAndAVersion) {
  expect_answers(guess::is_compiler, "cc /usr/bin/g++ c99 clang-15 arm-none-eabi-gcc-12.2 mpicc",
                 "ccache gcc-ar clang-format cc/tool 12");
  expect_answers(guess::is_archiver, "ar llvm-ar", "tar ar-lib");
  expect_answers(guess::is_linker, "ld arm-ld", "build ldd");
}

TEST(Guesses, WiderTablesIncludeTheNarrowerOnes) {
  expect_answers(guess::is_make, "make gmake mk2ninja-make", "cmake ninja");
  expect_answers(guess::is_build_tool, "make ninja", "cmake");
  expect_answers(guess::lists_only_to_search, "make git", "ls");
  expect_answers(guess::may_be_our_name, "make mk2ninja", "ninja");
  expect_answers(guess::is_ambient, "HOME LC_ALL TERM TERMINFO SHLVL _", "CC HOMEBREW MY_TERM");
}

TEST(Guesses, SecretsGoByAWordOfTheName) {
  expect_answers(guess::is_secret, "TOKEN GH_TOKEN PGPASSWORD api_key apiKey SIGN_KEY2 AWS_SECRETS",
                 "KEYMAP MONKEY TOKENIZER PASSES CC _");
}

TEST(Guesses, QuickTestsLookAnywhereInALine) {
  expect_answers(guess::mentions_build_tool, "a;gmake (ninja)", "cc");
  expect_answers(guess::mentions_prompting_program, "x&&sudo", "cc");
}

TEST(Guesses, CleaningGoesByTheNameOfATargetOrTheWordsOfACommand) {
  expect_answers(guess::is_cleaning_goal, "clean distclean clean.docs mrproper", "cleanup.o all");
  expect_answers(guess::may_sweep_tree, "clean sub/distclean", "clean.stamp mrproper");
  EXPECT_TRUE(guess::sweeps_tree(words_in("/usr/bin/git -C . clean -x")));
  EXPECT_TRUE(guess::sweeps_tree(words_in("find . -delete")));
  EXPECT_FALSE(guess::sweeps_tree(words_in("git rm a")));
  EXPECT_FALSE(guess::sweeps_tree({}));
}

TEST(FindCompiler, IsMoreGenerousForTheCompileDatabase) {
  const struct {
    const char* line;
    std::size_t strict;
    std::size_t generous;
  } rows[] = {
      {"A=b ccache gcc -c a.c", 2, 2},         {"mystery -MD -c a.c", 0, 0},
      {"mystery -c a.c -o a.o", kNotFound, 0}, {"wrapper -x cc gcc -c a.cc", kNotFound, 3},
      {"./depcomp gcc -c a.c", kNotFound, 1},  {"echo gcc -MD -c a.c", kNotFound, kNotFound},
      {"ccache -s", kNotFound, kNotFound},
  };
  for (const auto& row : rows) {
    EXPECT_EQ(find_compiler(Invocation::of(words_in(row.line)), Recognition::strict), row.strict)
        << row.line;
    EXPECT_EQ(find_compiler(Invocation::of(words_in(row.line)), Recognition::generous),
              row.generous)
        << row.line;
  }
}

std::string_view label_of_line(std::string_view target, const std::string& line) {
  const Command command{line};
  return label_for(kind_of_recipe(Node{.name = Name(target)}, {&command, 1}));
}

TEST(RecipeKind, IsThatOfTheLastCommandThatHasOne) {
  EXPECT_EQ(label_of_line("a", "cc -c a.c && cc a.o -o a && strip a"), "LINK");
  EXPECT_EQ(label_of_line("a.o", "cc -c a.c && ld -r a.o"), "CC");
  EXPECT_EQ(label_of_line("a.a", "if true; then env A=b ar rc a.a a.o; fi"), "AR");
  EXPECT_EQ(label_of_line("a.i", "cc -E a.c > a.i"), "MAKE");
}

TEST(RecipeKind, OnlyAProgramCountsAndNotAnArgument) {
  EXPECT_TRUE(calls_build_tool({"for d in a b; do A=b make -C $d; done"}));
  EXPECT_FALSE(calls_build_tool({"for tool in make; do echo make; done"}));
  EXPECT_TRUE(asks_for_input({"until read answer; do :; done"}));
  EXPECT_FALSE(asks_for_input({"ls | while read file; do echo sudo; done"}));
}

}  // namespace
}  // namespace mk2ninja

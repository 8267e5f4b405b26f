// The shell lexer, and the dry runs and compiles that are read with it.
#include "mk2ninja/command/shell_line.h"

#include <gtest/gtest.h>

#include "mk2ninja/base/text.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/compdb/line_compiles.h"

namespace mk2ninja::test {
namespace {

std::string programs_in(std::string_view line) {
  Strings programs;
  for (const ShellCommand& command : lex_shell_line(line).commands) {
    if (const ShellWord* program = command.program()) programs.push_back(program->text);
  }
  return join(programs, " ");
}

std::string rehearsed(std::string_view line) {
  const auto script =
      dry_run_script_of(line, [](const ShellCommand&, LineEdits&) { return false; });
  if (!script) return "refused";
  std::string text;
  WordWriter writer(text);
  for (const std::string_view word : Words(script->text)) writer.add(word);
  return replace_all(text, kUnknownText, "?");
}

TEST(ShellLine, UndoesQuotesAndDropsRedirections) {
  const ShellLine line = lex_shell_line(R"(A=1 2>e cc "\"\x\\" '\'a\ b "" 2 <in >&2 -D2>f)");
  ASSERT_EQ(line.commands.size(), 1U);
  EXPECT_EQ(line.commands[0].arguments(), (Strings{"cc", R"("\x\)", R"(\a b)", "", "2", "-D2"}));
  EXPECT_TRUE(line.commands[0].has_literal_arguments());
}

TEST(ShellLine, KnowsWhatOnlyAShellCanResolve) {
  for (const char* word : {"$a", "\"$a\"", "`a`", "~/a", "a=~", "*.c", "a?", "[ab]", "{a,b}"}) {
    EXPECT_FALSE(lex_shell_line(word).commands.at(0).words.at(0).is_literal) << word;
  }
  for (const char* word : {"'$a'", "\\$a", "\"~*\"", "-I~", "[", "a#b"}) {
    EXPECT_TRUE(lex_shell_line(word).commands.at(0).words.at(0).is_literal) << word;
  }
}

TEST(ShellLine, FindsThePrograms) {
  EXPECT_EQ(programs_in("if ! a; then X=1 b; fi | { c & d; }"), "a b c d");
  EXPECT_EQ(programs_in("for x in do y; do a; done; for x do b; done"), "a b");
  EXPECT_EQ(programs_in("case x in (p|q) a;; r) case y in s) b; esac;; esac; c"), "a b c");
  EXPECT_EQ(programs_in("f () { a; }; f $(case x in y) z;; esac) ${v:-;}; b"), "a f b");
  EXPECT_EQ(programs_in("a <<END\nnot this\nEND\nb # c"), "a b");
}

TEST(ShellLine, GivesUpOnEndlessNesting) {
  std::string line;
  for (int i = 0; i < 100'000; ++i) line += "$(${";
  EXPECT_FALSE(lex_shell_line(line).is_understood);
}

TEST(DryRunScript, KeepsOnlyWhatIsHarmless) {
  const std::pair<const char*, const char*> cases[] = {
      {"A=1 rm x && cat a >f 2>&1", "A=1 true && cat a >/dev/null 2>&1"},
      {"x=`pwd`$(rm y) >`rm z`", "x=`pwd`? >/dev/null"},
      {"`rm x` \"${a:-$(echo `rm y`)}\"", "true ? \"${a:-?}\""},
      {"echo `echo a >f` $((1 + `./n`))", "true ? $((1 + ?))"},
      {"./cat a; $cat a; /bin/cat a", "true ; true $cat ; /bin/cat a"},
      {"sed 's|a|b|g;s/c//' f; sed s/a/b/wf; sed 1e", "sed 's|a|b|g;s/c//' f; true ; true"},
      {"while ./poll; do :; done", "refused"},
      {"cat <(rm x)", "refused"},
      {"cat <<E\n`rm x`\nE", "refused"},
      {"echo 'open", "refused"},
  };
  for (const auto& [line, expected] : cases) EXPECT_EQ(rehearsed(line), expected);
}

TEST(LineCompiles, FollowsSubshellsAndLeavesOutUnknownWords) {
  const LineCompiles line =
      read_compiles(lex_shell_line("(cd d && cc -I $x -c a.c) && (cc -S b.c c.c)"));
  Strings found;
  for (const CompileCommand& each : line.compiles) {
    found.push_back(concat(each.directory, ":", each.output, ":", join(each.arguments, " ")));
  }
  EXPECT_EQ(found, (Strings{"d:a.o:cc -c a.c", ":b.s:cc -S b.c c.c", ":c.s:cc -S b.c c.c"}));
  EXPECT_TRUE(line.needs_shell);
}

TEST(LineCompiles, NeedsNoShellForPlainWords) {
  EXPECT_FALSE(read_compiles(lex_shell_line("echo $x; cc -c a.c 2>$log && mv a b")).needs_shell);
}

TEST(LineCompiles, KnowsTheSourcesAndTheOptionsThatTakeAValue) {
  for (const char* line :
       {"c++ -c a.cppm", "c++ -c a.CPP", "c++ -c a.cp", "gfortran -c a.f95", "hipcc -c a.hip",
        "cc -xassembler-with-cpp -c a.asm", "clang -o a.o -mllvm -openmp-opt-disable -c a.c",
        "cc -iprefix b.c -c a.c"}) {
    const std::vector<CompileCommand> compiles = read_compiles(lex_shell_line(line)).compiles;
    ASSERT_EQ(compiles.size(), 1U) << line;
    EXPECT_EQ(compiles.front().output, "a.o") << line;
  }
}

TEST(LineCompiles, IgnoresWhatDoesNotCompile) {
  for (const char* line : {"echo cc -c a.c", "cc -E a.c", "cc a.o -o a", "install -c a.c b.cc c.c",
                           "wc -c a.c", "cc -x c -c /dev/null"}) {
    EXPECT_TRUE(read_compiles(lex_shell_line(line)).compiles.empty()) << line;
  }
}

}  // namespace
}  // namespace mk2ninja::test

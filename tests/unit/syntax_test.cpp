// Lines, statements, expressions, depfiles and shell words.
#include <gtest/gtest.h>

#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/make/syntax/depfile.h"
#include "mk2ninja/make/syntax/expression.h"
#include "mk2ninja/make/syntax/statement.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

using Pair = std::pair<std::string_view, std::string_view>;

TEST(Lines, NormalizesByteOrderMarkAndLineEnds) {
  std::string text = "\xEF\xBB\xBFx = 1\r\ny = a\rb\r\n";
  normalize_makefile_text(text, Name("Makefile"));
  EXPECT_EQ(text, "x = 1\ny = a\rb\n");
}

TEST(Lines, RefusesUtf16) {
  std::string text("\xFF\xFEx\0", 4);
  EXPECT_THROW(normalize_makefile_text(text, Name("Makefile")), Error);
}

TEST(Lines, OnlyAnOddNumberOfBackslashesContinues) {
  LineReader reader("a\\\nb\nc\\\\\nlast");
  EXPECT_EQ(reader.next(), "a\\\nb");
  EXPECT_EQ(reader.next(), "c\\\\");
  EXPECT_EQ(reader.offset(), 2U);
  EXPECT_EQ(reader.next(), "last");
  EXPECT_FALSE(reader.next());
}

TEST(Lines, JoinsContinuations) {
  std::string storage;
  EXPECT_EQ(join_continuations("a  \\\n \\\n\tb", false, storage), "a b");
  EXPECT_EQ(join_continuations("a  \\\n\tb", true, storage), "a   b");
  EXPECT_EQ(join_continuations_in_references("a\\\nb $(f x\\\n  y)"), "a\\\nb $(f x y)");
}

TEST(Lines, RemovesComments) {
  const Pair cases[] = {
      {"a # b", "a "}, {"a \\# b", "a # b"}, {"a \\\\# b", "a \\"}, {"$(x #) # b", "$(x #) "}};
  for (const auto& [line, rest] : cases) {
    std::string storage;
    EXPECT_EQ(without_comment(line, storage), rest);
  }
}

TEST(Statement, KnowsEveryAssignmentOperator) {
  const std::pair<std::string_view, Operator> cases[] = {
      {"=", Operator::recursive},  {":=", Operator::simple}, {"::=", Operator::simple},
      {":::=", Operator::escaped}, {"+=", Operator::append}, {"?=", Operator::conditional},
      {"!=", Operator::shell}};
  for (const auto& [spelling, op] : cases) {
    const std::string line = concat("$(a:b=c) ", spelling, "  x = y ");
    const Assignment assignment = parse_assignment(line).value();
    EXPECT_EQ(assignment.name, "$(a:b=c)");
    EXPECT_EQ(assignment.op, op) << line;
    EXPECT_EQ(assignment.value, "x = y ");
  }
}

TEST(Statement, OtherLinesAreNoAssignments) {
  for (const char* line : {"a: b=c", "a b = c", "$(a=b)", "a"}) {
    EXPECT_FALSE(parse_assignment(line)) << line;
  }
}

TEST(Statement, CollectsModifiers) {
  const Definition definition = parse_definition("override export private A = 1", false).value();
  EXPECT_TRUE(definition.modifiers.is_override);
  EXPECT_TRUE(definition.modifiers.is_private);
  EXPECT_EQ(definition.modifiers.exported, Export::yes);
  EXPECT_EQ(definition.assignment.name, "A");
}

TEST(Statement, KeywordsCanBeNames) {
  EXPECT_EQ(parse_definition("export = 1", false).value().assignment.name, "export");
  EXPECT_EQ(parse_definition("define A", false).value().kind, Definition::Kind::define);
  EXPECT_FALSE(parse_definition("define A", true));
}

TEST(Statement, SplitsComparisons) {
  const Pair cases[] = {{"(a,b)", "a|b"},
                        {"( a , b )", " a|b "},
                        {"($(f x,y),(z))", "$(f x,y)|(z)"},
                        {"'a' \"b\"", "a|b"}};
  for (const auto& [text, operands] : cases) {
    const Comparison comparison = parse_comparison(text).value();
    EXPECT_EQ(concat(comparison.left, "|", comparison.right), operands);
  }
  for (const char* text : {"", "(a)", "(a,b", "'a'", "a b"}) {
    EXPECT_FALSE(parse_comparison(text)) << text;
  }
}

std::string outline(std::span<const Term> terms) {
  std::string text;
  for (; !terms.empty(); terms = terms.subspan(terms.front().size)) {
    const Term& term = terms.front();
    const std::string inside = outline(term.descendants());
    switch (term.kind) {
      case Term::Kind::literal:
        text += term.text;
        break;
      case Term::Kind::variable:
        text += concat("<", term.name.text(), ">");
        break;
      case Term::Kind::computed:
        text += concat("computed[", inside, "]");
        break;
      case Term::Kind::call:
        text += concat(term.function->name, inside);
        break;
      case Term::Kind::argument:
        text += concat("[", inside, "]");
        break;
      default:
        text += "malformed";
    }
  }
  return text;
}

TEST(Expression, BuildsTrees) {
  const Pair cases[] = {{"a$(b)${c}$d$$e", "a<b><c><d>$e"},
                        {"$(a$(b))", "computed[a<b>]"},
                        {"$(subst a,(b,c),d,e)", "subst[a][(b,c)][d,e]"},
                        {"$(if $(strip x),y)", "if[strip[x]][y]"},
                        {"$(strip)", "<strip>"},
                        {"a$(b", "amalformed"},
                        {"$(strip a", "malformed"}};
  for (const auto& [text, tree] : cases) {
    EXPECT_EQ(outline(Expression(std::string(text), find_function).terms()), tree);
  }
}

TEST(Depfile, RoughReadingTakesEscapesAndSkipsOtherLines) {
  const std::string text = "# note\n\na\\ b.o c.o: \\\n x\\ y.h \\#1.h $$.h\nno rule\n";
  EXPECT_TRUE(may_be_depfile(text));
  EXPECT_FALSE(may_be_depfile("int a;\nb: c\n"));
  const std::vector<RoughRule> rules = read_rough_rules(text);
  ASSERT_EQ(rules.size(), 1U);
  EXPECT_EQ(rules[0].targets, (Strings{"a b.o", "c.o"}));
  EXPECT_EQ(split_rough_names(rules[0].prerequisites), (Strings{"x y.h", "#1.h", "$.h"}));
}

TEST(Depfile, ScansCompilerOutput) {
  DepfileWords scanned;
  ASSERT_TRUE(scan_depfile("a.o a.d: ./a.c \\\n ../b.h\n# note\n\n../b.h:", scanned));
  EXPECT_EQ(join(Strings(scanned.words.begin(), scanned.words.end()), " "),
            "a.o a.d a.c ../b.h ../b.h");
  ASSERT_EQ(scanned.rules.size(), 2U);
  EXPECT_EQ(scanned.rules[0].targets, 2U);
  EXPECT_EQ(scanned.rules[0].prerequisites, 2U);
  EXPECT_EQ(scanned.rules[1].prerequisites, 0U);
}

TEST(Depfile, LeavesEverythingElseToTheReader) {
  for (const char* text :
       {"a: $(b)", "a: b\n\tc", "a: ; c", "%.o: b", "A = b", "a:: b", "a: b | c", "a: *.h",
        "a\\ b: c", "include a:", ".PHONY: a", "a: .WAIT", "a b", "a: l(m)", "a &: b"}) {
    DepfileWords scanned;
    EXPECT_FALSE(scan_depfile(text, scanned)) << text;
  }
}

TEST(ShellWords, SplitsSimpleCommands) {
  EXPECT_EQ(split_simple_command("cc -DA=1 'a b' c\\ d '' \\\n e"),
            (Strings{"cc", "-DA=1", "a b", "c d", "", "e"}));
  for (const char* command : {"a | b", "a > b", "A=1 b", "cd d", "a $x", "a *", "a 'b", "exit 1"}) {
    EXPECT_FALSE(split_simple_command(command)) << command;
  }
}

TEST(ShellWords, SketchesEachCommand) {
  EXPECT_EQ(sketch_commands("a \"b; c\" >d && (e $(f; g)) # h"),
            (std::vector<Strings>{{"a", "b; c", "d"}, {"e", "$(f; g)"}}));
}

}  // namespace
}  // namespace mk2ninja::test

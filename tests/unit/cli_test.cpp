// The command line.
#include <gtest/gtest.h>

#include "mk2ninja/cli/command_line.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

CommandLine parse(std::string_view line, bool as_make = false) {
  return parse_command_line(words_of(line), {}, as_make);
}

TEST(CommandLine, MixesOurOptionsWithMakes) {
  const CommandLine line =
      parse("-ks --fallback a -j 4 --fallback=b CC=gcc --output x all --force");
  EXPECT_EQ(line.translation.fallback, (Strings{"a", "b"}));
  EXPECT_EQ(line.translation.output, "x");
  EXPECT_TRUE(line.force);
  EXPECT_FALSE(line.run);
  EXPECT_EQ(format_flags(line.make), "ks -j4");
  EXPECT_EQ(line.make.assignments, Strings{"CC=gcc"});
  EXPECT_EQ(line.make.goals, Strings{"all"});
}

TEST(CommandLine, ExplainTakesOnlyATarget) {
  const std::pair<const char*, const char*> cases[] = {{"--explain", ""},
                                                       {"--explain a.o", "a.o"},
                                                       {"--explain=a.o", "a.o"},
                                                       {"--explain -r", ""},
                                                       {"--explain A=1", ""}};
  for (const auto& [line, target] : cases) EXPECT_EQ(parse(line).explain, target) << line;
  EXPECT_FALSE(parse("a.o").explain);
}

TEST(CommandLine, ArgumentsAndGoalsMayLookLikeOurOptions) {
  const CommandLine line = parse("-f --force -- --run");
  EXPECT_EQ(line.make.makefiles, Strings{"--force"});
  EXPECT_EQ(line.make.goals, Strings{"--run"});
  EXPECT_FALSE(line.force || line.run);
}

TEST(CommandLine, RefusesMistakes) {
  for (const char* line :
       {"--output", "--fallback", "--run=1", "--unknown", "--output a --output b"}) {
    EXPECT_THROW(parse(line), UsageError) << line;
  }
  EXPECT_THROW(parse("--explain", true), UsageError);
  EXPECT_EQ(error_from([] { parse("--shuffle=up"); }), "invalid shuffle mode: 'up'");
}

TEST(CommandLine, ComesAfterTheEnvironment) {
  Environment environment;
  environment.set("GNUMAKEFLAGS", "-r");
  environment.set("MAKEFLAGS", "ks -- A=one\\ two");
  const CommandLine line = parse_command_line({"-S", "B=2"}, environment, true);
  EXPECT_TRUE(line.run);
  EXPECT_TRUE(line.make.no_builtin_rules);
  EXPECT_TRUE(line.make.silent.is_on());
  EXPECT_FALSE(line.make.keep_going.is_on());
  EXPECT_EQ(line.make.assignments, (Strings{"A=one two", "B=2"}));
}

TEST(CommandLine, SavesWhatARegenerationNeeds) {
  const Strings saved =
      arguments_to_save(parse("-C d --force --stats --compdb --stable-shell ^x -f m -r A=1 all"));
  EXPECT_EQ(join(saved, " "), "--stable-shell=^x --compdb --no-builtin-rules --file=m -- A=1 all");
  EXPECT_EQ(arguments_to_save(parse_command_line(saved, {}, false)), saved);
}

TEST(CommandLine, OptionsForOneBuildNeedRun) {
  for (const std::string_view line : {"-B", "-L", "-n", "-o x", "-p", "-q", "-t", "-W x"}) {
    EXPECT_EQ(error_from([&] { check_fit_for_translation(parse(line).make); }),
              concat("the option ", line.substr(0, 2), " applies to one build; use it with --run"));
  }
  EXPECT_NO_THROW(check_fit_for_translation(parse("-erR -j2 -I d --eval=A=1").make));
}

TEST(CommandLine, HelpFitsTwoScreens) {
  const std::string help = help_text("mk2ninja", false);
  EXPECT_TRUE(trim(help).starts_with("mk2ninja && ninja"));
  EXPECT_LE(std::count(help.begin(), help.end(), '\n'), 60);
  for (std::string_view rest = help; !rest.empty();) {
    const std::string_view line = take_line(rest);
    EXPECT_LE(line.size(), 80U) << line;
  }
}

TEST(CommandLine, VersionSaysWhatScriptsLookFor) {
  EXPECT_TRUE(version_text(true).starts_with("GNU Make 4.4.1 compatible"));
  EXPECT_TRUE(version_text(false).starts_with("mk2ninja "));
}

}  // namespace
}  // namespace mk2ninja::test

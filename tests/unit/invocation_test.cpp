// Reading a command by the table of programs.
#include "mk2ninja/command/invocation.h"

#include <gtest/gtest.h>

#include <set>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/compilers.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

Invocation invocation_of(std::string_view line) {
  return Invocation::of(lex_shell_line(line).commands.at(0));
}

TEST(Invocation, ReadsAnOptionInEveryForm) {
  for (const char* line : {"cp -t d a", "cp -ftd a", "cp a -ft d", "cp --target-directory=d a",
                           "cp --target-directory d -- a"}) {
    const Invocation call = invocation_of(line);
    EXPECT_TRUE(call.is_understood()) << line;
    EXPECT_EQ(call.values_of(Meaning::target_directory), Strings{"d"}) << line;
    EXPECT_EQ(call.values_of(Meaning::operand), Strings{"a"}) << line;
  }
  EXPECT_EQ(invocation_of("sed -ie s/a/b/ f").last_value_of(Meaning::in_place), "e");
  EXPECT_TRUE(invocation_of("head -12 f").is_understood());
}

TEST(Invocation, DoesNotUnderstandWhatTheTableLacks) {
  for (const char* line : {"cp -fb a b", "cp --target=d a", "cp $x b", "./cp a b", "git stash",
                           "find . -newermt now", "env -C d cat", "mystery"}) {
    EXPECT_FALSE(invocation_of(line).is_understood()) << line;
  }
}

TEST(Invocation, LooksPastWrappers) {
  const std::pair<const char*, const char*> cases[] = {
      {"A=1 exec env -i -u B C=2 nice -5 time -p cat -n", "cat"},
      {"/bin/sh ../libtool --tag=CC --mode compile ccache gcc -c a.c", "gcc"},
      {"command -v cc", "command"},
      {"sh script cc", "sh"},
      {"ccache -s", "ccache"},
  };
  for (const auto& [line, program] : cases) EXPECT_EQ(invocation_of(line).program(), program);
}

TEST(ProgramTable, NamesEachProgramAndEachOptionOnce) {
  std::set<std::string_view> names;
  for (const ProgramRow& row : program_table()) {
    for (const std::string_view name : Words(row.names)) {
      EXPECT_TRUE(names.insert(name).second) << name;
    }
    std::vector<OptionGroup> groups(row.other_options.begin(), row.other_options.end());
    groups.push_back({Meaning::plain, row.plain_options});
    std::set<std::string_view> options;
    for (const OptionGroup& group : groups) {
      for (const std::string_view text : Words(group.spellings)) {
        const std::string_view option = text.substr(0, text.find_last_not_of("=+?*") + 1);
        EXPECT_TRUE(option.starts_with('-') && options.insert(option).second) << row.names << text;
      }
    }
  }
}

TEST(RealProgram, MustBeInstalledAsATool) {
  const TemporaryDirectory directory;
  const std::string here = current_directory();
  write_file("prefix/share/keep");
  EXPECT_TRUE(find_row_for_file("/usr/bin/test"));
  EXPECT_TRUE(find_row_for_file(here + "/prefix/bin/x-y-strings"));
  EXPECT_TRUE(find_row_for_file(here + "/prefix/arm-none-eabi/bin/as"));
  EXPECT_FALSE(find_row_for_file(here + "/prefix/bin/test"));
  EXPECT_FALSE(find_row_for_file(here + "/obj/x-y-strings"));
  EXPECT_FALSE(find_row_for_file(here + "/obj/bin/gcc"));
}

TEST(RealProgram, IsNoCompilerByItsNameAlone) {
  const TemporaryDirectory directory;
  write_file("gcc", read_file("/bin/sh").text);
  EXPECT_FALSE(is_gcc_or_clang("gcc"));
}

}  // namespace
}  // namespace mk2ninja::test

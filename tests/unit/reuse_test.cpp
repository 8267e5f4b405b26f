// Footprints, the runs of known tools, and launchers.
#include <gtest/gtest.h>

#include "mk2ninja/command/invocation.h"
#include "mk2ninja/command/shell_line.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/footprint.h"
#include "mk2ninja/reuse/tool_run.h"
#include "reuse/launchers.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

class Footprints : public testing::Test {
 protected:
  FootprintWriter new_writer() const { return FootprintWriter(here + "/.mk2ninja"); }
  /// As a step would, which a writer watches.
  void write(FootprintWriter& writer, const std::string& path, std::string_view text) const {
    writer.will_write(writer.look(here, path));
    write_file(path, text);
  }

  TemporaryDirectory directory;
  std::string here = current_directory();
  Time start = file_clock();
  FootprintWriter files = new_writer();
};

TEST_F(Footprints, PathsLeadWhereTheKernelGoes) {
  write_file("a/b/file");
  make_link("a/b", "link");
  make_link("loop", "loop");
  make_link("/proc/self/fd", "descriptors");
  EXPECT_EQ(files.look(here, "link/../b//./file").path, here + "/a/b/file");
  EXPECT_EQ(files.look(here, "link", false).path, here + "/link");
  EXPECT_EQ(files.look(here, "link/", false).path, here + "/a/b");
  EXPECT_EQ(files.look(here, "/../..").path, "/");
  EXPECT_EQ(files.look(here, "loop").fact, nullptr);
  EXPECT_EQ(files.look(here, "a/b/file/x").fact, nullptr);
  EXPECT_EQ(files.look(here, "descriptors/1").area, Place::Area::system);
  EXPECT_EQ(files.look(here, ".mk2ninja/x").area, Place::Area::own);
}

TEST_F(Footprints, ContentCountsOnlyIfItWasRead) {
  for (const char* name : {"read", "seen"}) write_file(name, "old");
  files.will_read(files.look(here, "read"));
  files.look(here, "seen");
  Footprint footprint = files.finish();
  EXPECT_FALSE(footprint.compare_after_run(start));
  write_file("seen", "new");
  write_file("read", "old");
  EXPECT_FALSE(footprint.bring_up_to_date().change);
  write_file("read", "new");
  EXPECT_EQ(footprint.bring_up_to_date().change.describe(here), "read has changed");
  EXPECT_FALSE(footprint.bring_up_to_date().change);
}

TEST_F(Footprints, ChangeThatALaterPartUndoesIsNone) {
  FootprintWriter first = new_writer();
  FootprintWriter second = new_writer();
  first.will_list(here);
  write(first, "temporary", "x");
  const Footprint made = first.finish();
  EXPECT_EQ(Footprint(made).compare_after_run(start).reason, MissReason::changes_files);
  second.will_list(here);
  second.will_write(second.look(here, "temporary"));
  remove_file("temporary");

  files.add(second.finish());
  files.add(made);
  Footprint whole = files.finish();
  EXPECT_FALSE(whole.compare_after_run(start));
  EXPECT_FALSE(whole.bring_up_to_date().change);
  write_file("temporary");
  EXPECT_TRUE(whole.bring_up_to_date().change);
}

TEST_F(Footprints, SameBytesAreATouchUnlessTheTimeMattered) {
  create_files("same");
  write(files, "same", "");
  Footprint footprint = files.finish();
  Footprint compared = footprint;
  EXPECT_FALSE(footprint.compare_after_run(start));
  EXPECT_EQ(footprint.touched_files(), Strings{here + "/same"});
  compared.paths.back().needs_time = true;
  EXPECT_EQ(compared.compare_after_run(start).reason, MissReason::changes_files);
}

TEST_F(Footprints, EntryThatComesFromElsewhereIsUnstable) {
  files.will_list(here);
  write_file("stranger");
  EXPECT_EQ(files.finish().compare_after_run(start).reason, MissReason::unstable);
}

ToolRun tool_with(const std::string& name, Strings arguments, const Strings& environment = {}) {
  arguments.insert(arguments.begin(), name);
  return {*find_row(name), arguments, environment, {}};
}

TEST(KnownTools, NamesMayHaveAMachineAndAVersion) {
  for (const char* name :
       {"cat", "[", "gcc-12", "aarch64-linux-gnu-ld.bfd", "x86_64-linux-gnu-g++-12"}) {
    EXPECT_TRUE(find_row(name)) << name;
  }
  for (const char* name : {"python3.11", "my-own-cat", "cat2", "cat-2", "make", "git:log", "-1"}) {
    EXPECT_FALSE(find_row(name)) << name;
  }
}

TEST(KnownTools, MarkersAreWholeWords) {
  EXPECT_EQ(tool_with("bash", {"-c", "echo ${RANDOM}"}).not_cacheable().reason, MissReason::random);
  EXPECT_FALSE(tool_with("bash", {"-c", "echo $CONFIG_RANDOM"}).not_cacheable());
  EXPECT_FALSE(tool_with("dash", {"-c", "echo $RANDOM"}).not_cacheable());
  EXPECT_TRUE(tool_with("git", {"log", "--since=1.hour"}).not_cacheable());
  EXPECT_FALSE(tool_with("cmake", {"-E", "echo", "test-time"}).not_cacheable());
  EXPECT_TRUE(tool_with("ls", {"-la"}).sees_stamps(true));
  EXPECT_FALSE(tool_with("ls", {"-1a"}).sees_stamps(false));
  EXPECT_FALSE(tool_with("grep", {"x", "./sysklogd/sys"}).names_system_files());
}

TEST(KnownTools, GitTakesADatedRevisionOnlyFromItsArguments) {
  EXPECT_TRUE(tool_with("git", {"rev-parse", "HEAD@{yesterday}"}).not_cacheable());
  ToolRun git = tool_with("git", {"diff"});
  git.read_input("/// @{");
  EXPECT_FALSE(git.not_cacheable());
  git.read_input("[log]\ndate = relative\n");
  EXPECT_TRUE(git.not_cacheable());
}

TEST(KnownTools, ScriptMayComeInAVariable) {
  EXPECT_TRUE(tool_with("bash", {"-c", "eval $S"}, {"S=echo $RANDOM"}).not_cacheable());
  EXPECT_FALSE(tool_with("bash", {"-c", "eval $S"}, {"S=echo", "RANDOM=1"}).not_cacheable());
}

TEST(KnownTools, VolatileVariableCountsOnlyIfItCanBeRead) {
  const auto counts = [](const ToolRun& tool) { return tool.volatile_use().includes("CI_JOB_ID"); };
  for (const char* script :
       {"echo $CI_JOB_ID", "eval echo \\$CI_$x", "c='exit 1'; c=$c$d; eval $c;", "eval $c;",
        "c='a'$b; eval $c;", "c='a'; read c; eval $c;", "c='a'; eval $c; eval $d;"}) {
    EXPECT_TRUE(counts(tool_with("dash", {"-c", script}))) << script;
  }
  for (const char* script : {"echo $CI_JOB_URL $MY_CI_JOB_ID", "c='exit 1'; false || eval $c; :"}) {
    EXPECT_FALSE(counts(tool_with("dash", {"-c", script}))) << script;
  }
  EXPECT_TRUE(counts(tool_with("env", {"-u", "A", "B=c"})));
  EXPECT_FALSE(counts(tool_with("env", {"B=c", "true"})));
  EXPECT_TRUE(counts(tool_with("nasm", {"-DA=%!B"})));
  EXPECT_FALSE(counts(tool_with("gcc", {"-DA=%!B"})));
}

TEST(EmptyLines, AreOnlyThoseThatCannotFailOrAct) {
  for (const char* line : {"set -e;  ", "set -e; trap 'rm -f a; kill -s HUP $$' HUP;  :"}) {
    EXPECT_TRUE(does_nothing(line)) << line;
  }
  for (const char* line :
       {"set -e; ;", "set -e; trap 'rm a' EXIT;", "set -e; : > a", "set -e; false",
        "set -e; trap 'a'$(b)'c' INT", "set -e\n;", "set -e; truer"}) {
    EXPECT_FALSE(does_nothing(line)) << line;
  }
}

TEST(KnownTools, WhatTheTableLacksIsNeverSkipped) {
  const std::pair<ToolRun, const char*> cases[] = {
      {tool_with("ls", {"-1u"}), "ls -u"},
      {tool_with("sort", {"--random-source=secret"}), "sort --random-source"},
      {tool_with("git", {"-C", "d", "blame", "f"}), "git blame"},
      {tool_with("gcc", {"-ftime-report"}), "gcc -ftime-"},
      {tool_with("gcc", {"@flags"}), "gcc @FILE"},
  };
  for (const auto& [tool, words] : cases) {
    EXPECT_EQ(tool.not_cacheable().describe("/"),
              concat("it runs ", words, ", which we do not understand"));
  }
}

TEST(KnownTools, StampsCountUnlessTheTableSaysOtherwise) {
  EXPECT_TRUE(tool_with("date", {"-ur", "f"}).sees_stamps(false));
  EXPECT_FALSE(tool_with("date", {"-u"}).sees_stamps(false));
  EXPECT_TRUE(tool_with("cp", {"-a", "a", "b"}).sees_stamps(false));
  EXPECT_TRUE(tool_with("cmake", {"-P", "script"}).sees_stamps(true));
  EXPECT_TRUE(tool_with("git", {"status"}).takes_time_for_entries());
  EXPECT_FALSE(tool_with("git", {"status", "-uno"}).takes_time_for_entries());
}

TEST(KnownTools, MarkerMayLieAcrossTwoReads) {
  ToolRun compiler = tool_with("cc1", {});
  compiler.read_input(std::string(500, ' ') + "puts(__TI");
  EXPECT_FALSE(compiler.not_cacheable());
  compiler.read_input("ME__);");
  EXPECT_EQ(compiler.not_cacheable().describe("/"), "it reads the clock (__TIME__)");
}

TEST(Launchers, OwnTheirHousekeepingAndNothingOfAProject) {
  const Launcher& ccache = *Launcher::named("ccache");
  for (const char* path : {"/c/3/e", "/c/3/e/stats", "/c/3/e/stats.lock",
                           "/c/3/stats.tmp.qRVpxg.tmp", "/c/0/1/4ft174j5v0nh2gv73sn143a0sd0ofm8M",
                           "/c/lock/subdir_3e.alive", "/run/ccache-tmp/inode-cache-64.v2"}) {
    EXPECT_TRUE(ccache.owns(path)) << path;
  }
  for (const char* path :
       {"/c/ccache.conf", "/p/a/stats.c", "/p/a/b/x.o", "/p/src/stats", "/p/lock/a.h"}) {
    EXPECT_FALSE(ccache.owns(path)) << path;
  }
  EXPECT_TRUE(Launcher::named("distcc")->owns("/h/.distcc/lock/cpu_tcp_a.b_3632_0"));
  EXPECT_FALSE(Launcher::named("distcc")->owns("/h/.distcc/hosts"));
  EXPECT_EQ(Launcher::named("gcc"), nullptr);
}

TEST(Launchers, CcacheWithOptionsOfItsOwnLaunchesNothing) {
  const Launcher& ccache = *Launcher::named("ccache");
  EXPECT_TRUE(ccache.launches({"ccache", "gcc", "--version"}));
  EXPECT_TRUE(ccache.launches({"/usr/lib/ccache/gcc", "--version"}));
  EXPECT_FALSE(ccache.launches({"/usr/bin/ccache", "--show-stats"}));
  EXPECT_FALSE(ccache.launches({"ccache"}));
}

}  // namespace
}  // namespace mk2ninja::test

// Files, processes, the console and the observer.
#include <gtest/gtest.h>
#include <sys/stat.h>

#include "mk2ninja/exec/effects.h"
#include "mk2ninja/os/archive.h"
#include "mk2ninja/os/jobserver.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/os/secrets.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

class Host : public testing::Test {
 protected:
  TemporaryDirectory directory;
  InertEffects effects;
  Observer observer{effects};
};

TEST_F(Host, ReadsBytesAndReportsErrors) {
  const std::string bytes("a\0\xFF\r\n", 5);
  write_file("d/file", bytes);
  EXPECT_EQ(read_file("d/file").text, bytes);
  EXPECT_EQ(MappedFile("d/file").bytes(), bytes);
  EXPECT_EQ(read_file("none").error, ENOENT);
  EXPECT_EQ(read_file("d").error, EISDIR);
  EXPECT_TRUE(MappedFile("none").bytes().empty());
}

TEST_F(Host, UpdatingLeavesAnEqualFileAlone) {
  EXPECT_TRUE(update_file("file", "one"));
  touch_file("file", 5 * kSecond);
  EXPECT_FALSE(update_file("file", "one"));
  EXPECT_EQ(stamp_of("file").modified, 5 * kSecond);
  EXPECT_TRUE(update_file("file", "two"));
  EXPECT_EQ(read_file("file").text, "two");
}

TEST_F(Host, AFailedReplacementLeavesNothingBehind) {
  write_file("taken/file");
  EXPECT_THROW(replace_file("taken", "text"), Error);
  EXPECT_EQ(Listing(".").entries().size(), 1U);
}

TEST_F(Host, PrivateFilesAreForTheOwnerAlone) {
  replace_file("file", "secret", Visibility::owner_only);
  struct stat status {};
  ASSERT_EQ(stat("file", &status), 0);
  EXPECT_EQ(status.st_mode & 0777U, 0600U);
}

TEST_F(Host, ADanglingLinkIsAnEntryButNoFile) {
  make_link("nowhere", "link");
  EXPECT_TRUE(entry_exists("link"));
  EXPECT_FALSE(stamp_of("link").exists());
  EXPECT_EQ(link_target("link"), "nowhere");
  EXPECT_FALSE(real_path("link"));
}

TEST_F(Host, DirectoryCacheSeesChangesOnceExpired) {
  create_files("d/old");
  DirectoryCache cache;
  EXPECT_TRUE(cache.exists("d/old"));
  create_files("d/new");
  remove_file("d/old");
  EXPECT_FALSE(cache.exists("d/new"));
  cache.expire();
  EXPECT_TRUE(cache.exists("d/new"));
  EXPECT_FALSE(cache.exists("d/old"));
}

TEST_F(Host, GlobsLikeAShell) {
  create_files("b.c a.c .hidden.c d/x.c e/x.c e/y.h");
  const std::pair<const char*, const char*> cases[] = {
      {"*.c", "a.c b.c"}, {".*.c", ".hidden.c"}, {"*/x.c", "d/x.c e/x.c"},
      {"[!a].?", "b.c"},  {"*/", "d/ e/"},       {"a.c", "a.c"},
      {"none/*", ""}};
  for (const auto& [wildcard, found] : cases) {
    EXPECT_EQ(join(observer.glob(wildcard), " "), found) << wildcard;
  }
}

TEST_F(Host, EffectsDivideObservationsIntoStages) {
  observer.start_recording();
  observer.read(Name("before"));
  Effect effect{.kind = Effect::Kind::shell, .subject = "date"};
  observer.perform(effect);
  observer.exists("d/after");
  const Observations stages = observer.take_observations();
  ASSERT_EQ(stages.size(), 2U);
  EXPECT_EQ(stages[0].files.at(0).path, "before");
  EXPECT_EQ(stages[0].effect.subject, "date");
  EXPECT_EQ(stages[1].directories.at(0).path.text(), "d");
}

TEST_F(Host, AReplayedResultServesOnce) {
  Effect effect{.kind = Effect::Kind::shell, .subject = "date", .output = "earlier"};
  observer.set_replay({.done = {effect}});
  effects.outputs["date"] = "later";
  effect.output.clear();
  observer.perform(effect);
  EXPECT_EQ(effect.output, "earlier");
  observer.perform(effect);
  EXPECT_EQ(effect.output, "later");
  EXPECT_EQ(effects.log.size(), 1U);
}

TEST_F(Host, AStatusHasThePeakOfMemory) {
  const Started child = start_process(
      {.arguments = {"dd", "if=/dev/zero", "of=/dev/null", "bs=64M", "count=1", "status=none"}});
  EXPECT_GE(wait_for(child.pid).peak_memory, 64U << 20);
}

TEST_F(Host, RealEffectsRunCommandsAndWriteFiles) {
  CapturingConsole console;
  Environment environment;
  Reuse reuse(console, environment);
  const JobSlots slots;
  const BuildEvents events;
  RealEffects real(reuse, environment, slots, events);
  Effect shell{.kind = Effect::Kind::shell,
               .arguments = {"/bin/sh", "-c", "echo $A; exit 3"},
               .environment = {{"A", "value"}}};
  real.perform(shell);
  EXPECT_EQ(shell.output, "value\n");
  EXPECT_EQ(shell.status, 3);
  for (const auto kind : {Effect::Kind::append, Effect::Kind::write, Effect::Kind::append}) {
    Effect write{.kind = kind, .subject = "file", .text = "x"};
    real.perform(write);
  }
  EXPECT_EQ(read_file("file").text, "xx");
}

std::string archive_member(std::string name, std::string date, const std::string& body) {
  std::string size = std::to_string(body.size());
  name.resize(16, ' ');
  date.resize(32, ' ');
  size.resize(10, ' ');
  return concat(name, date, size, "`\n", body, body.size() % 2 == 0 ? "" : "\n");
}

TEST_F(Host, ReadsArchivesWithLongNames) {
  write_file("lib.a", concat("!<arch>\n", archive_member("//", "", "a_rather_long_name.o/\n"),
                             archive_member("a.o/", "100", "odd"), archive_member("/0", "0", "")));
  EXPECT_EQ(archive_members("lib.a"), (Strings{"a.o", "a_rather_long_name.o"}));
  EXPECT_EQ(member_time({"lib.a", "a.o"}), 100 * kSecond);
  EXPECT_EQ(member_time({"lib.a", "a_rather_long_name.o"}), kMissing);
  EXPECT_EQ(touch_member({"lib.a", "a.o"}), "");
  EXPECT_GT(member_time({"lib.a", "a.o"}), 100 * kSecond);
}

TEST_F(Host, JobserversShareTheirTokens) {
  for (const std::string& folder : {std::string(), directory.path()}) {
    const auto server = Jobserver::create(2, folder, 0);
    EXPECT_EQ(server->is_fifo(), !folder.empty());
    const auto client = Jobserver::join(server->auth());
    ASSERT_NE(client, nullptr);
    const char token = client->take().value();
    EXPECT_TRUE(server->take());
    EXPECT_FALSE(server->take());
    client->give(token);
    EXPECT_EQ(server->available(), 1);
  }
  EXPECT_TRUE(Listing(".").entries().empty());
}

TEST_F(Host, JobserverKeepsItsAddressUnlessThatIsTaken) {
  const std::string auth = Jobserver::create(0, ".", 7)->auth();
  EXPECT_TRUE(Jobserver::is_lasting(auth));
  ASSERT_EQ(mkfifo(auth.substr(5).c_str(), 0600), 0);  // As a killed server leaves it.
  const auto first = Jobserver::create(1, ".", 7);
  const auto second = Jobserver::create(2, ".", 7);
  EXPECT_EQ(first->auth(), auth);
  EXPECT_NE(second->auth(), auth);
  EXPECT_EQ(first->available(), 1);
}

TEST_F(Host, JobserverLeavesAFileWithItsNameAlone) {
  const std::string path = Jobserver::create(0, ".", 7)->auth().substr(5);
  write_file(path, "mine");
  EXPECT_TRUE(Jobserver::create(1, ".", 7)->is_fifo());
  EXPECT_EQ(read_file(path).text, "mine");
}

TEST_F(Host, SpareSlotsReturnWithTheirHolder) {
  SpareSlots waiting("slots", 1);
  {
    SpareSlots holder("slots", 1);
    EXPECT_TRUE(holder.claim(1));
    EXPECT_FALSE(waiting.claim(1));
  }
  EXPECT_TRUE(waiting.claim(1));
}

TEST(Process, ReportsHowAChildEnded) {
  const auto run = [](const char* script) {
    return wait_for(start_process({.arguments = {"/bin/sh", "-c", script}}).pid);
  };
  EXPECT_TRUE(run(":").succeeded());
  EXPECT_EQ(run("exit 7").describe(), "Error 7");
  EXPECT_EQ(run("kill -KILL $$").describe(), "Killed");
  EXPECT_EQ(start_process({.arguments = {"./no such program"}}).error, ENOENT);
}

TEST(Environment, AppliesChangesForAChildOnly) {
  Environment environment;
  for (const char* name : {"KEPT", "GONE", "CHANGED"}) environment.set(name, "old");
  Strings child = environment.for_child({{"GONE", std::nullopt}, {"CHANGED", ""}, {"NEW", "a=b"}});
  std::sort(child.begin(), child.end());
  EXPECT_EQ(child, (Strings{"CHANGED=", "KEPT=old", "NEW=a=b"}));
  EXPECT_EQ(environment.get("GONE"), "old");
}

TEST(PrivateFiles, AValueCountsInAnyQuoting) {
  const Strings values = values_in({{"EMPTY", ""}, {"GONE", std::nullopt}, {"KEY", "a'secret$b"}});
  EXPECT_EQ(values, Strings{"a'secret$b"});
  EXPECT_EQ(visibility_of_content(R"(KEY='a'\''secret$$b')", values), Visibility::owner_only);
  EXPECT_EQ(visibility_of_content("a b", values), Visibility::shared);
}

TEST(Console, UsesMakesForms) {
  CapturingConsole console;
  console.identify("make", 2);
  console.message("note");
  console.warn({Name("a.mk"), 3}, "careful");
  console.report(Error("No targets"));
  EXPECT_EQ(console.out, "make[2]: note\n");
  EXPECT_EQ(console.err, "a.mk:3: careful\nmake[2]: *** No targets.  Stop.\n");
}

TEST(Console, AnnouncesTheDirectoryOnlyAroundOutput) {
  CapturingConsole console;
  console.identify("make", 0);
  console.announce_directory("/d");
  console.leave_directory();
  console.print("one");
  console.print("two");
  console.leave_directory();
  EXPECT_EQ(console.out, "make: Entering directory '/d'\none\ntwo\nmake: Leaving directory '/d'\n");
}

TEST(System, ParallelLoopVisitsEachIndexOnce) {
  std::vector<int> visits(10'000);
  for_each_in_parallel(visits.size(), [&](std::size_t i) { ++visits[i]; });
  EXPECT_EQ(std::count(visits.begin(), visits.end(), 1), 10'000);
}

TEST(CpuQuota, IsTheSmallestOfTheGroupAndThoseAbove) {
  const TemporaryDirectory directory;
  write_file("top/a/cpu.max", "350000 100000\n");
  write_file("top/a/b/cpu.max", "max 100000\n");
  write_file("top/a/b/c/cpu.max", "10000 100000\n");
  EXPECT_EQ(cores_within_quotas(64, "0::/\n", "top"), 64);
  EXPECT_EQ(cores_within_quotas(64, "0::/a/b\n", "top"), 3.5);
  EXPECT_EQ(cores_within_quotas(2, "0::/a/b\n", "top"), 2);
  EXPECT_EQ(cores_within_quotas(64, "0::/a/b/c\n", "top"), 0.1);
  for (const char* odd : {"", "\n", "0", "0::", "::::"}) {
    EXPECT_EQ(cores_within_quotas(64, odd, "top"), 64) << odd;
  }
}

TEST(CpuQuota, OfVersion1InAContainerThatHasItsGroupAsTheTop) {
  const TemporaryDirectory directory;
  write_file("top/cpu/cpu.cfs_period_us", "100000\n");
  write_file("top/cpu/cpu.cfs_quota_us", "200000\n");
  EXPECT_EQ(cores_within_quotas(64, "4:cpuset:/\n3:cpu,cpuacct:/docker/id\n0::/\n", "top"), 2);
  EXPECT_EQ(cores_within_quotas(64, "4:cpuset:/\n", "top"), 64);
  write_file("top/cpu/cpu.cfs_quota_us", "-1\n");
  EXPECT_EQ(cores_within_quotas(64, "3:cpu:/\n", "top"), 64);
}

}  // namespace
}  // namespace mk2ninja::test

// The history: figures from builds with known times, the ledger of memory, and the status line.
#include <fcntl.h>
#include <gtest/gtest.h>
#include <unistd.h>

#include "fake_host.h"
#include "mk2ninja/base/json.h"
#include "mk2ninja/history/memory_gate.h"
#include "mk2ninja/history/time_report.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/os/terminal.h"
#include "mk2ninja/ui/progress.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

/// The times are in seconds. The job's process and its signature are both `id`.
LoggedJob past_job(int id, std::string_view target, Time start, Time end,
                   std::vector<std::uint32_t> after = {}) {
  return {.target = Name(target),
          .after = std::move(after),
          .has_run = true,
          .signature = static_cast<Hash>(id),
          .time_after = 1,
          .started = (100 + start) * kSecond,
          .ended = (100 + end) * kSecond,
          .processes = {id}};
}

/// A loop enters two directories, and a link follows.
std::vector<LoggedMake> loop_and_link() {
  LoggedJob loop = past_job(1, "dirs", 0, 11);
  loop.has_sub_make = true;
  return {{"/t/one", "", 1, {1}, 0, 0, 0, {past_job(2, "a", 1, 3), past_job(3, "b", 1, 7)}},
          {"/t/two", "", 1, {1}, 0, 0, 0, {past_job(4, "c", 7, 11), past_job(5, "d", 7, 10)}},
          {"/t", "", 0, {}, 4, 0, 0, {loop, past_job(6, "prog", 11, 16, {0})}}};
}

TEST(TimeReport, OfALoopAndALink) {
  EXPECT_EQ(report_times(PastBuild({loop_and_link()}, "/t")), R"(The jobs' times add up to 21.0 s.
Slowest jobs:
      6.00 s  one/b
      5.00 s  prog
      4.00 s  two/c
      3.00 s  two/d
      2.00 s  one/a
Critical path, 16.0 s:
      6.00 s  one/b
      4.00 s  two/c
      5.00 s  prog
      1.00 s  in makes and their scripts
Idle job slots, 2.7 of 4 on average, 43.0 s in all:
      15.0 s  behind prog
      12.0 s  behind one/b
      9.00 s  behind two/c
      4.00 s  behind one/a
      3.00 s  behind dirs
Of that, while a loop had other directories to go:
      19.0 s  dirs, which enters 2 directories one at a time
)");
}

TEST(TimeReport, AWaitForASlotIsNotOnTheCriticalPath) {
  const LoggedMake serial{.directory = "/t",
                          .slots = 1,
                          .jobs = {past_job(1, "long", 0, 5), past_job(2, "short", 5, 6),
                                   past_job(3, "link", 6, 8, {0, 1})}};
  const CriticalPath path = CriticalPath::of(PastBuild({{serial}}, "/t"));
  EXPECT_EQ(path.jobs, (std::vector<PastBuild::Index>{0, 2}));
  EXPECT_EQ(path.duration, 7 * kSecond);
}

TEST(PastBuild, FindsTheJobOfASubMakeWithoutProcessIds) {
  std::vector<LoggedMake> makes = loop_and_link();
  for (LoggedMake& make : makes) make.lineage.clear();
  EXPECT_EQ(PastBuild({makes}, "/t").jobs[4].sub_makes, (std::vector<PastBuild::Index>{1, 2}));
}

TEST(BuildLog, ATornEntryLeavesTheEarlierOnes) {
  const std::string entry = BuildLog::entry_for(loop_and_link()[0]);
  for (std::size_t size = 0; size < entry.size(); ++size) {
    const BuildLog log =
        BuildLog::parse(concat("compile 1.50 a b.o\n", entry, entry.substr(0, size)));
    ASSERT_EQ(log.makes.size(), 1U);
    ASSERT_EQ(log.direct_compiles.size(), 1U);
    EXPECT_EQ(log.direct_compiles[0].target.text(), "a b.o");
    EXPECT_EQ(log.direct_compiles[0].uptime, 1500 * kMillisecond);
  }
}

TEST(RowTable, HoldsALargeTreeAndStaysShortForASmallOne) {
  const TemporaryDirectory directory;
  const RowTable<Hash> table("table");
  constexpr Hash kRows = 10'000;
  for (Hash row = 0; row < kRows; ++row) {
    table.put(hash_object(row), row);
    if (row == 100) {
      EXPECT_LT(stamp_of("table").size, 300'000U);
    }
  }
  for (Hash row = 0; row < kRows; ++row) ASSERT_EQ(table.find(hash_object(row)), row);
  EXPECT_EQ(table.find(hash_object(kRows)), std::nullopt);
}

TEST(MemoryLedger, CountsWhatRunningJobsHaveYetToTake) {
  const auto any = [](const MemoryLedger::Claim&) { return true; };
  MemoryLedger ledger;
  EXPECT_TRUE(ledger.admit({.bytes = 6}, 10, any));
  EXPECT_FALSE(ledger.admit({.bytes = 6}, 10, any));  // The first has taken nothing yet.
  EXPECT_FALSE(ledger.admit({.bytes = 4}, 3, any));   // Another program has taken some.
  EXPECT_TRUE(ledger.admit({.bytes = 4}, 4, any));
  EXPECT_TRUE(ledger.admit({.bytes = 4}, 0, [](const MemoryLedger::Claim&) { return false; }));
  ledger.claims.clear();
  EXPECT_TRUE(ledger.admit({.bytes = 99}, 1, any));
}

TEST(FreeMemory, IsTheLeastOfAllGroupsAndCountsCachedFilesAsFree) {
  const TemporaryDirectory directory;
  write_file("top/a/memory.max", "1000\n");
  write_file("top/a/memory.current", "900\n");
  write_file("top/a/memory.stat", "anon 600\ninactive_file 100\nactive_file 200\n");
  write_file("top/a/b/memory.max", "max\n");
  write_file("top/a/b/c/memory.high", "50\n");
  write_file("top/memory/memory.limit_in_bytes", "700\n");
  write_file("top/memory/memory.usage_in_bytes", "800\n");
  write_file("top/memory/memory.stat", "active_file 5\ntotal_active_file 150\n");
  EXPECT_EQ(memory_within_limits(5000, "0::/\n", "top"), 5000U);
  EXPECT_EQ(memory_within_limits(5000, "0::/a/b\n", "top"), 400U);
  EXPECT_EQ(memory_within_limits(300, "0::/a/b\n", "top"), 300U);
  EXPECT_EQ(memory_within_limits(5000, "0::/a/b/c\n", "top"), 50U);
  EXPECT_EQ(memory_within_limits(5000, "4:memory:/docker/id\n3:cpu:/\n", "top"), 50U);
}

TEST(Progress, FollowsAnEarlierBuildWhileThisOneIsLikeIt) {
  const TemporaryDirectory directory;
  make_directory(".mk2ninja");
  Environment environment;
  History history(environment);
  history.use_folder(History::folder_in(".mk2ninja"), 0);
  for (const LoggedMake& make : loop_and_link()) history.add(make);
  history.begin_build();

  FakeClock clock;
  Progress progress(environment, clock, {history, Forecast::Scope::with_sub_makes});
  const auto status = [&progress] { return progress.present_status("[%f/%t] "); };
  progress.job_started("a", 2);
  progress.job_started("b", 3);
  EXPECT_EQ(status(), "[0/5] b (15 s left)");
  clock.advance(2 * kSecond);
  progress.job_ended("a", true);
  EXPECT_EQ(progress.logged_status(), "[1/5] a");
  clock.advance(3 * kSecond);
  progress.job_started("c", 4);
  EXPECT_EQ(status(), "[1/5] b (running for 5 s, 10 s left)");
  environment.set("NINJA_STATUS", "%s %t %r %u %f %p %o %e %w %E %W %P %% %x ");
  EXPECT_EQ(status(), "3 5 2 2 1  20% 0.2 5.000 00:05 10.000 00:10  33% % %x b (running for 5 s)");
  environment.unset("NINJA_STATUS");
  progress.job_started("new", 99);
  EXPECT_EQ(status(), "[1/4] b (running for 5 s)");
}

TEST(Terminal, AwaitsInputWhileAProgramReadsIt) {
  const Descriptor master(posix_openpt(O_RDWR | O_NOCTTY));
  ASSERT_EQ(unlockpt(master.get()), 0);
  const Descriptor terminal(open(ptsname(master.get()), O_RDWR | O_NOCTTY));
  EXPECT_FALSE(awaits_input(terminal.get()));
  std::thread reader([&terminal] {
    char answer[2];
    EXPECT_EQ(read(terminal.get(), answer, sizeof answer), 2);
  });
  while (!awaits_input(terminal.get())) std::this_thread::yield();
  write_all(master.get(), "y\n");
  reader.join();
  EXPECT_FALSE(awaits_input(terminal.get()));
}

TEST(Json, OnlyWellFormedUtf8IsKept) {
  EXPECT_EQ(as_valid_utf8("a\xc3\xa9\xf0\x9f\x98\x80"), "a\xc3\xa9\xf0\x9f\x98\x80");
  for (const std::string_view bytes :
       {"\xc0\x80", "\xed\xa0\x80", "\xf4\x90\x80\x80", "\xe2\x82"}) {
    EXPECT_EQ(replace_all(as_valid_utf8(bytes), "\uFFFD", "?"), std::string(bytes.size(), '?'));
  }
}

}  // namespace
}  // namespace mk2ninja::test

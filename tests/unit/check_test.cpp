// What an evaluation observes, and the check that this still holds.
#include <gtest/gtest.h>

#include "fake_host.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/os/system.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

class Check : public testing::Test {
 protected:
  CheckResult check_now(Observations& observations) {
    return check(observations, {.effects = project.effects, .disk = fake.disk});
  }

  FakeHost fake;
  Project project{fake.host()};
};

TEST_F(Check, NamesWhatChanged) {
  struct Case {
    void (*edit)(FakeDisk&);
    const char* change;
  };
  const Case cases[] = {
      {[](FakeDisk&) {}, ""},
      {[](FakeDisk& disk) { disk.touch("a.mk"); }, ""},
      {[](FakeDisk& disk) { disk.write("src/b.h"); }, ""},
      {[](FakeDisk& disk) { disk.write("a.mk", "A = 2"); }, "a.mk has changed"},
      {[](FakeDisk& disk) { disk.remove("a.mk"); }, "a.mk is gone"},
      {[](FakeDisk& disk) { disk.write("local.mk"); }, "local.mk is new"},
      {[](FakeDisk& disk) { disk.write("src/b.c"); }, "src/b.c is new"},
      {[](FakeDisk& disk) { disk.remove("src/a.c"); }, "a file is gone from src/"},
      {[](FakeDisk& disk) { disk.link("a.mk", "link"); }, "link leads elsewhere"},
  };
  // Without a pause all happens within one tick, and no stamp shows the edit.
  for (const Time pause : {Time{0}, kSecond}) {
    for (const auto& [edit, change] : cases) {
      FakeHost own;
      own.disk.write("a.mk", "A = 1");
      own.disk.write("src/a.c");
      own.disk.link("src", "link");
      own.clock.advance(pause);
      Project fresh{own.host()};
      Observations observations =
          fresh.observe("-include a.mk local.mk\nS := $(wildcard src/*.c) $(realpath link)");
      edit(own.disk);
      own.clock.advance(pause);
      EXPECT_EQ(check(observations, {.effects = project.effects, .disk = own.disk}).change, change)
          << pause;
    }
  }
}

TEST_F(Check, SeesAnEditWithinTheTickThatLeavesTheStampAlone) {
  fake.disk.write("a.mk", "A = 1");
  const Stamp before = fake.disk.stamp("a.mk");
  Observations observations = project.observe("include a.mk");
  fake.disk.write("a.mk", "A = 2");
  fake.clock.advance(kDay);
  ASSERT_EQ(fake.disk.stamp("a.mk"), before);
  EXPECT_EQ(check_now(observations).change, "a.mk has changed");
}

TEST_F(Check, TrustsAStampOnceItsTickIsOver) {
  fake.disk.write("a.mk", "A = 1");
  Observations observations = project.observe("include a.mk");
  EXPECT_FALSE(check_now(observations).refreshed);
  fake.clock.advance(kSecond);
  EXPECT_TRUE(check_now(observations).refreshed);
  EXPECT_FALSE(check_now(observations).refreshed);
}

TEST_F(Check, StopsAtTheFirstOtherResultAndKeepsIt) {
  Observations observations =
      project.observe("A := $(shell one)\nB := $(shell two)\nC := $(shell three)");
  project.effects.outputs["two"] = "new";
  const CheckResult result = check(observations, {.effects = project.effects, .disk = fake.disk});
  EXPECT_EQ(result.change, "the $(shell) call at Makefile:2 has another result");
  EXPECT_EQ(project.effects.log, (Strings{"shell one", "shell two"}));
  ASSERT_EQ(result.replay.done.size(), 2U);
  EXPECT_EQ(result.replay.done.back().output, "new");
}

TEST_F(Check, WatchesTheIncludeDirectoriesThatAreGiven) {
  Observations observations = project.observe("MAKEFLAGS += -I- -Imk\nA := <$(.INCLUDE_DIRS)>");
  EXPECT_EQ(project.evaluator.expand("$A"), "<>");
  fake.disk.write("mk/a.mk");
  EXPECT_EQ(check_now(observations).change, "mk is new");
}

TEST_F(Check, WatchesAMakefileFromTheSystemsDirectories) {
  fake.disk.write("/usr/include/a.mk", "A = 1");
  Observations observations = project.observe("include a.mk");
  EXPECT_EQ(project.evaluator.expand("$A"), "1");
  fake.disk.write("/usr/include/a.mk", "A = 2");
  EXPECT_EQ(check_now(observations).change, "/usr/include/a.mk has changed");
}

class HomeDirectories : public Check {
 protected:
  HomeDirectories() {
    fake.processes.outputs = {{"getent passwd -- ann", "ann:x:7:7:Ann:/home/ann:/bin/sh\n"},
                              {"getent passwd -- 7", "ann:x:7:7:Ann:/home/ann:/bin/sh\n"}};
    fake.disk.write("/home/ann/a.mk", "A = 1");
  }
};

TEST_F(HomeDirectories, ATildeNamesThatOfAKnownUser) {
  project.read("include ~ann/a.mk\nt: ~ann ~ann/b ~bob/c ~7/d ; $A $^ $(wildcard ~ann/*.mk)");
  EXPECT_EQ(project.recipe_of(project.reach("t")).commands.at(0).text,
            "1 /home/ann /home/ann/b ~bob/c ~7/d /home/ann/a.mk");
}

TEST_F(HomeDirectories, TheCheckSeesTheAccountsChange) {
  const std::string accounts(kAccountsFile);
  fake.disk.write(accounts, "before");
  Observations observations = project.observe("t: ~ann/b");
  EXPECT_TRUE(check_now(observations).holds());
  fake.disk.write(accounts, "after");
  EXPECT_EQ(check_now(observations).change, "/etc/passwd has changed");
}

}  // namespace
}  // namespace mk2ninja::test

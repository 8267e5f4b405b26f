// Freshness, running recipes, job slots and the compilation database.
#include <gtest/gtest.h>

#include "fake_host.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/ninja/run/native_edge.h"
#include "runtime_support.h"
#include "support.h"

namespace mk2ninja::test {
namespace {

struct Build {
  const char* makefile;
  const char* files;  ///< Oldest first.
  const char* arguments;
  const char* output;  ///< Both streams, and then the exit code unless it is 0.
};

/// Builds as the program does, and gives what `Build::output` describes.
std::string make(FakeHost& fake, std::string_view arguments = {},
                 BuildListener* listener = nullptr) {
  Runtime runtime{fake.host()};
  if (listener != nullptr) runtime.events.add(*listener);
  isolate(runtime);
  parse_options(words_of(arguments), OptionSource::command_line, runtime.setup.options);
  ExitCode code = ExitCode::failure;
  const std::string output = output_of([&] {
    std::unique_ptr<Session> session;
    try {
      read_until_makefiles_are_current(runtime.context, runtime.setup, session);
      code = session->build_goals();
    } catch (const Error& error) {
      runtime.console.report(error);
    } catch (const Stop& stop) {
      code = stop.code;
    } catch (const Killed& killed) {
      code = static_cast<ExitCode>(kSignalBase + killed.signal);
      return;
    }
    session->wind_down();
    runtime.close();
  });
  return output + (code == ExitCode::success ? "" : std::to_string(static_cast<int>(code)));
}

void expect_all(std::initializer_list<Build> cases) {
  for (const auto& [makefile, files, arguments, output] : cases) {
    FakeHost fake;
    fake.disk.write("Makefile", makefile);
    fake.disk.create_files(files);
    EXPECT_EQ(make(fake, arguments), output) << makefile << "\n" << files << "\n" << arguments;
  }
}

TEST(Exec, Freshness) {
  expect_all({
      {"t: a ; @echo $@", "a t", "", "make: 't' is up to date.\n"},
      {"t: a b ; @echo $?", "a t b", "", "b\n"},
      {"t: | a ; @echo $@", "t a", "", "make: 't' is up to date.\n"},
      {"t: a", "t a", "", "make: Nothing to be done for 't'.\n"},
      {"t: FORCE ; @echo $@\nFORCE:", "t", "", "t\n"},
      {".PHONY: p\nt: p ; @echo $@", "p t", "", "t\n"},
      {"t: a ; @echo $@\na: b ; @echo $@", "a b t", "", "a\n"},
      {"t: a ; @echo $@\na: ; @echo $@", "t", "", "a\nt\n"},
      {"t:: a ; @echo one\nt:: b ; @echo two", "a t b", "", "two\n"},
      {"t: a b\na b &: ; @echo once; touch a b", "", "", "once\n"},
  });
}

TEST(Exec, IntermediateFiles) {
  expect_all({
      {"%.z: %.y ; @touch $@\n%.y: %.x ; @touch $@", "a.x", "a.z", "rm a.y\n"},
      {"%.z: %.y ; @touch $@\n%.y: %.x ; @touch $@", "a.x a.z", "a.z",
       "make: 'a.z' is up to date.\n"},
      {".PRECIOUS: %.y\n%.z: %.y ; @touch $@\n%.y: %.x ; @touch $@", "a.x", "a.z", ""},
  });
}

TEST(Exec, Options) {
  expect_all({
      {"t: ; @false", "", "-n", "false\n"},
      {"t: ; +@echo a", "", "-n", "echo a\na\n"},
      {"t: ; echo a", "", "-s", "a\n"},
      {"t: ; false", "", "-q", "1"},
      {"t: ; false", "t", "-q", ""},
      {"t: ; false", "", "-t", "touch t\n"},
      {"t: ; @echo $@", "t", "-B", "t\n"},
      {"t: a ; @echo $@", "a t", "-W a", "t\n"},
      {"t: a ; @echo $@", "t a", "-o a", "make: 't' is up to date.\n"},
      {"t: a b ; @cat a b\na b: ; @echo $@ >$@", "", "-j2", "a\nb\n"},
      {"t: a b\na b: ; @echo $@", "", "--shuffle=reverse", "b\na\n"},
  });
}

TEST(Exec, Failures) {
  expect_all({
      {"t: a", "", "", "make: *** No rule to make target 'a', needed by 't'.  Stop.\n2"},
      {"t:\n\t@exit 3\n\t@echo more", "", "", "make: *** [Makefile:2: t] Error 3\n2"},
      {"t:\n\t-@exit 3\n\t@echo more", "", "", "make: [Makefile:2: t] Error 3 (ignored)\nmore\n"},
      {"t: a b\na: ; @false\nb: ; @echo $@", "", "-k",
       "make: *** [Makefile:2: a] Error 1\nb\nmake: Target 't' not remade because of errors.\n2"},
      {".DELETE_ON_ERROR:\nt: ; @touch t; false", "", "",
       "make: *** [Makefile:2: t] Error 1\nmake: *** Deleting file 't'\n2"},
      {"t: a\na: t ; @echo $@", "", "", "make: Circular a <- t dependency dropped.\na\n"},
  });
}

TEST(Exec, RemakingMakefiles) {
  expect_all({
      {"include a\nt: ; @echo $A $(MAKE_RESTARTS)\na: ; @echo A=x >$@", "", "", "x 1\n"},
      {"include a\nt: ; echo $A\na: ; @echo A=x >$@", "", "-n", "echo x\n"},
      {"-include a\nt: ; @echo $@\na: ; @false", "", "", "t\n"},
      {"include a", "", "",
       "Makefile:1: a: No such file or directory\nmake: *** No rule to make target 'a'.  Stop.\n2"},
  });
}

TEST(Exec, ParallelOrder) {
  const char* const slow_first = "t: a b c\na: ; @sleep 3; echo $@\nb c: ; @sleep 2; echo $@";
  expect_all({
      {slow_first, "", "", "a\nb\nc\n"},
      {slow_first, "", "-j2", "b\na\nc\n"},
      {slow_first, "", "-j", "b\nc\na\n"},
      {"t: a .WAIT b\na: ; @sleep 3; echo $@\nb: ; @echo $@", "", "-j", "a\nb\n"},
      {".NOTPARALLEL:\nt: a b\na: ; @sleep 3; echo $@\nb: ; @echo $@", "", "-j", "a\nb\n"},
      {"t: a b\na: ; @echo 1; sleep 2; echo 2\nb: ; @sleep 1; echo 3", "", "-j", "1\n3\n2\n"},
      {"t: a b\na: ; @echo 1; sleep 2; echo 2\nb: ; @sleep 1; echo 3", "", "-j -O", "3\n1\n2\n"},
  });
}

TEST(Exec, KeepsEachSlotBusy) {
  FakeHost fake;
  fake.disk.write("Makefile", "t: a b c d\na: ; @sleep 30\nb c d: ; @sleep 10");
  const Time start = fake.clock.now();
  EXPECT_EQ(make(fake, "-j2"), "");
  EXPECT_EQ((fake.clock.now() - start) / kSecond, 30);
}

TEST(Exec, AFailureBesideOtherJobs) {
  const char* const makefile = "t: a b c\na: ; @sleep 1; false\nb c: ; @sleep 2; echo $@";
  expect_all({
      {makefile, "", "-j2",
       "make: *** [Makefile:2: a] Error 1\nmake: *** Waiting for unfinished jobs....\nb\n2"},
      {makefile, "", "-j2 -k",
       "make: *** [Makefile:2: a] Error 1\nb\nc\n"
       "make: Target 't' not remade because of errors.\n2"},
  });
}

TEST(Exec, AnInterruptDeletesOnlyTheTargetsThatHaveChanged) {
  FakeHost fake;
  fake.disk.write("Makefile",
                  "t: changed precious untouched\n"
                  "changed precious: source ; @touch $@; sleep 9\n"
                  "untouched: source ; @sleep 9; touch $@\n"
                  ".PRECIOUS: precious");
  fake.disk.create_files("changed precious untouched source");
  fake.processes.interrupt_after(kSecond);
  EXPECT_EQ(make(fake, "-j"),
            "make: *** Deleting file 'changed'\n"
            "make: *** [Makefile:2: changed] Interrupt\n"
            "make: *** [Makefile:2: precious] Interrupt\n"
            "make: *** [Makefile:3: untouched] Interrupt\n130");
  EXPECT_FALSE(fake.disk.has_entry("changed"));
  EXPECT_TRUE(fake.disk.has_entry("precious"));
  EXPECT_TRUE(fake.disk.has_entry("untouched"));
}

TEST(Exec, AnInterruptDeletesIntermediateFiles) {
  FakeHost fake;
  fake.disk.write("Makefile", "%.z: %.y ; @sleep 9\n%.y: %.x ; @touch $@");
  fake.disk.create_files("a.x");
  fake.processes.interrupt_after(kSecond);
  EXPECT_EQ(make(fake, "a.z"),
            "make: *** [Makefile:1: a.z] Interrupt\n"
            "make: *** Deleting intermediate file 'a.y'\n130");
  EXPECT_FALSE(fake.disk.has_entry("a.y"));
}

TEST(Exec, APrerequisiteFromTheSameTickIsNotNewer) {
  FakeHost fake;
  fake.disk.write("Makefile", "t: a ; @echo $@");
  fake.disk.write("t");
  fake.clock.advance(FakeDisk::kTick - 1);
  fake.disk.write("a");
  EXPECT_EQ(make(fake), "make: 't' is up to date.\n");
  fake.clock.advance(1);
  fake.disk.touch("a");
  EXPECT_EQ(make(fake), "t\n");
}

TEST(Exec, WarnsOfAFileFromTheFuture) {
  FakeHost fake;
  fake.disk.write("Makefile", "t: ; @echo $@");
  fake.clock.advance(500 * kSecond);
  fake.disk.write("t");
  fake.clock.advance(-500 * kSecond);
  EXPECT_EQ(make(fake),
            "make: Warning: File 't' has modification time 500 s in the future\n"
            "make: 't' is up to date.\n");
}

TEST(Exec, ShellCallsGoToTheRunner) {
  expect_all({{"t: ; @echo $(shell echo a; exit 3) $(.SHELLSTATUS)", "", "", "a 3\n"}});
}

/// Keeps a line for each job that has ended: its name, reason, whole seconds and outcome.
struct JobLog final : BuildListener {
  void job_ended(const Job& job) override {
    constexpr std::string_view kReasons[] = {"none",  "phony",  "missing", "always", "sibling",
                                             "newer", "remade", "command", "ninja"};
    lines += concat(job.name.text(), ": ", kReasons[static_cast<std::size_t>(job.reason.kind)], "(",
                    job.reason.cause.text(), ") ",
                    std::to_string((job.ended_at - job.started_at) / kSecond),
                    job.outcome == Outcome::success ? "\n" : " failed\n");
  }

  std::string lines;
};

TEST(Events, TellEachJobsReasonTimeAndOutcome) {
  const Build cases[] = {
      {"t: ; @sleep 3", "", "", "t: missing() 3\n"},
      {".PHONY: t\nt: ; @false", "t", "", "t: phony() 0 failed\n"},
      {"t: a b c ; @true", "a t c b", "", "t: newer(b) 0\n"},
      {"t: a FORCE ; @true\nFORCE:", "t a", "", "t: newer(FORCE) 0\n"},
      {"t: a ; @true", "a t", "-B", "t: always() 0\n"},
      {"t:: ; @true", "t", "", "t: always() 0\n"},
      {"t u &: ; @true", "t", "", "t: sibling(u) 0\n"},
      {"t: a ; @true", "a t", "", ""},
  };
  for (const auto& [makefile, files, arguments, lines] : cases) {
    FakeHost fake;
    fake.disk.write("Makefile", makefile);
    fake.disk.create_files(files);
    JobLog log;
    make(fake, arguments, &log);
    EXPECT_EQ(log.lines, lines) << makefile;
  }
}

TEST(Events, ANativeEdgeTellsTheSame) {
  FakeHost fake;
  Runtime runtime{fake.host()};
  JobLog log;
  runtime.events.add(log);
  const RecipeCall call{
      .name = "t",
      .targets = {"t"},
      .deletes_on_error = true,
      .steps = {{{"/bin/sh", "-c", "touch t; sleep 2; exit 3"}, false, "Makefile:2"}}};
  EXPECT_EQ(output_of([&] { EXPECT_EQ(run_native_edge(call, runtime.context), 3); }),
            "mk2ninja: *** [Makefile:2: t] Error 3\nmk2ninja: *** Deleting file 't'\n");
  EXPECT_EQ(log.lines, "t: ninja() 2 failed\n");
}

TEST(JobSlots, AllowExactlyTheBudget) {
  const TemporaryDirectory directory;
  CapturingConsole console;
  MakeOptions options{.jobs = 3};
  JobSlots slots;
  slots.configure(options, console, directory.path());
  for (int round = 0; round < 2; ++round) {
    for (std::size_t running = 0; running < 3; ++running) EXPECT_TRUE(slots.acquire(running));
    EXPECT_FALSE(slots.acquire(3));
    slots.release(0);
  }
  slots.close();
  EXPECT_TRUE(Listing(".").entries().empty());
}

TEST(TreeSettings, ReachSubMakesThroughTheEnvironment) {
  const TreeSettings settings{"/tree/.mk2ninja", {"^uname", "a b"}, "", true};
  EnvironmentChanges changes;
  settings.write_to(changes);
  Environment environment;
  environment.apply(changes);
  const TreeSettings received = TreeSettings::from(environment);
  EXPECT_EQ(received.state_folder, settings.state_folder);
  EXPECT_EQ(received.stable_shells, settings.stable_shells);
  EXPECT_TRUE(received.ordered);
}

TEST(CompileDatabase, ReplacesItsOwnEntriesAndKeepsTheOthers) {
  const TemporaryDirectory directory;
  CompileDatabase first;
  first.add("/d", {.arguments = {"old"}, .source = "a.c", .output = "a.o"});
  first.add("/d", {.arguments = {"kept"}, .source = "b.c", .output = "b.o"});
  first.merge_into("db.json", ".", "/elsewhere");
  CompileDatabase second;
  second.add("/d", {.arguments = {"new", "-DA=\"\\\n\""}, .source = "a.c", .output = "a.o"});
  second.merge_into("db.json", ".", "/elsewhere");
  EXPECT_EQ(read_file("db.json").text, R"([
{"file": "/d/a.c", "directory": "/d", "output": "a.o", "arguments": ["new", "-DA=\"\\\u000a\""]},
{"file": "/d/b.c", "directory": "/d", "output": "b.o", "arguments": ["kept"]}
]
)");
}

}  // namespace
}  // namespace mk2ninja::test

// Freshness, running recipes, job slots and the compilation database.
#include <gtest/gtest.h>

#include "mk2ninja/exec/session.h"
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

std::string make(std::string_view arguments) {
  Runtime runtime;
  isolate(runtime);
  parse_options(words_of(arguments), OptionSource::command_line, runtime.options);
  ExitCode code = ExitCode::failure;
  const std::string output = output_of([&] {
    std::unique_ptr<Session> session;
    try {
      read_until_makefiles_are_current(runtime, session);
      code = session->build_goals();
    } catch (const Error& error) {
      runtime.console.report(error);
    } catch (const Stop& stop) {
      code = stop.code;
    }
    session->wind_down();
    runtime.close();
  });
  return output + (code == ExitCode::success ? "" : std::to_string(static_cast<int>(code)));
}

void expect_all(std::initializer_list<Build> cases) {
  for (const auto& [makefile, files, arguments, output] : cases) {
    const TemporaryDirectory directory;
    write_file("Makefile", makefile);
    create_files(files);
    EXPECT_EQ(make(arguments), output) << makefile << "\n" << files << "\n" << arguments;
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

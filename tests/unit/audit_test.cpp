#include <gtest/gtest.h>

#include "audit/trace_writer.h"
#include "mk2ninja/audit/audit_report.h"
#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/facts/observations.h"

namespace mk2ninja {
namespace {

/// One make in /tree, written down by hand.
class AuditedMake {
 public:
  /// The first target is the goal.
  void rule(std::string_view name, std::string_view prerequisites) {
    const std::uint32_t position = position_of(name);
    bool waits = false;
    for (const std::string_view word : Words(prerequisites)) {
      if (word != ".WAIT") {
        const PrerequisiteLog prerequisite{position_of(word), waits};
        make().targets[position].prerequisites.push_back(prerequisite);
      }
      waits = word == ".WAIT";
    }
  }

  /// Recipes run in the order of these calls.
  void recipe(std::string_view name, std::string_view reads, std::string_view writes) {
    const std::uint32_t position = position_of(name);
    TargetLog& target = make().targets[position];
    target.has_recipe = true;
    target.checked_at = target.started_at = ++clock_;
    for (const std::string_view file : Words(reads)) {
      target.trace.files.push_back(
          {.path = join_path("/tree", file), .existed = true, .remains = true, .reads = true});
    }
    for (const std::string_view file : Words(writes)) {
      target.trace.files.push_back(
          {.path = join_path("/tree", file), .remains = true, .writes = true});
    }
  }

  /// Those of each finding on one line.
  Strings suggested_fixes() const {
    BuildOrder order(makes);
    const std::vector<Race> races = find_races(order, ProjectFiles("/tree", makes));
    Strings lines;
    for (const Finding& finding : gather_findings(races)) {
      lines.push_back(join(finding.suggested_fixes, "; "));
    }
    return lines;
  }

  std::vector<MakeLog> makes{{.directory = "/tree", .goals_started_at = 1}};

 private:
  MakeLog& make() { return makes.front(); }

  std::uint32_t position_of(std::string_view name) {
    for (const TargetLog& target : make().targets) {
      if (target.name == name) return make().position_of(target);
    }
    const std::string path = join_path("/tree", name);
    make().targets.push_back({.name = std::string(name),
                              .key = std::string(name),
                              .found_as = std::string(name),
                              .path = path,
                              .real_path = path,
                              .is_goal = make().targets.empty()});
    return make().position_of(make().targets.back());
  }

  Time clock_ = 1;
};

TEST(Findings, OneWriterIsOneCause) {
  AuditedMake make;
  make.rule("all", "gen a b");
  make.recipe("gen", "", "gen x.h y.h");
  make.recipe("a", "x.h y.h", "a");
  make.recipe("b", "y.h", "b");
  EXPECT_EQ(make.suggested_fixes(), Strings{"a b: gen"});
}

TEST(Findings, OneReaderIsOneCause) {
  AuditedMake make;
  make.rule("all", "a b prog");
  make.recipe("a", "", "a");
  make.recipe("b", "", "b");
  make.recipe("prog", "a b", "prog");
  EXPECT_EQ(make.suggested_fixes(), Strings{"prog: a b"});
}

TEST(Findings, OneScratchFileIsOneCause) {
  AuditedMake make;
  make.rule("all", "a b c");
  for (const char* name : {"a", "b", "c"}) make.recipe(name, "", "scratch");
  EXPECT_EQ(make.suggested_fixes(), Strings{"b: | a; c: | b"});
}

TEST(Findings, LeaveOutWhatAnotherMendCovers) {
  AuditedMake make;
  make.rule("all", "gen prog");
  make.rule("prog", "a");
  make.recipe("gen", "", "gen");
  make.recipe("a", "gen", "a");
  make.recipe("prog", "a gen", "prog");
  EXPECT_EQ(make.suggested_fixes(), Strings{"a: gen"});
}

TEST(BuildOrder, WaitsFollowOneAnotherDownTheGraph) {
  AuditedMake make;
  make.rule("all", "x y");
  make.rule("x", "gen .WAIT mid");
  make.rule("y", "x .WAIT late");
  make.rule("late", "reader");
  make.recipe("gen", "", "gen");
  make.recipe("mid", "gen", "mid");
  make.recipe("reader", "gen mid", "reader");
  EXPECT_EQ(make.suggested_fixes(), Strings{});
  make.rule("all", "reader");
  EXPECT_EQ(make.suggested_fixes(), Strings{"reader: gen mid"});
}

TEST(MakeLog, SurvivesEncodingAndNoticesACut) {
  AuditedMake make;
  make.recipe("a", "in", "a");
  const std::string bytes = encode_log(make.makes.front());
  const std::vector<MakeLog> logs = decode_logs(bytes + bytes);
  ASSERT_EQ(logs.size(), 2U);
  EXPECT_EQ(logs[1].targets.at(0).trace.files.at(1).path, "/tree/a");
  EXPECT_THROW(decode_logs(bytes.substr(0, bytes.size() - 1)), Damaged);
}

TEST(ProjectFiles, ScratchFoldersCountOnlyWhereTheMakefilesReach) {
  const std::vector<MakeLog> makes{
      {.directory = "/tmp/tree", .targets = {{.path = "/tmp/out/a", .real_path = "/tmp/out/a"}}}};
  const ProjectFiles project("/tmp/tree", makes);
  for (const char* path : {"/tmp/cc1.s", "/tmp/tree/.git/index", "/home/u/.cache/ccache/1"}) {
    EXPECT_TRUE(project.is_scratch(path)) << path;
  }
  for (const char* path : {"/tmp/tree/sub/x", "/tmp/out/b", "/usr/local/lib/x"}) {
    EXPECT_FALSE(project.is_scratch(path)) << path;
  }
}

TEST(StartedProgram, EntriesThatAListingWants) {
  const auto wanted = [](const Strings& arguments, const std::string& directory) {
    return entries_wanted(StartedProgram::of(arguments.front(), arguments), directory, "/tree");
  };
  const Strings shell{"sh", "-c", "case $x in *) cat *.in gen/${y}-*.h;; esac"};
  EXPECT_EQ(wanted(shell, "/tree"), Strings{"*.in"});
  EXPECT_EQ(wanted(shell, "/tree/gen"), Strings{"*-*.h"});
  EXPECT_EQ(wanted({"find", ".", "-name", "x"}, "/tree/gen"), Strings{"x"});
  EXPECT_EQ(wanted({"tar", "cf", "x.tar", "gen"}, "/tree/gen/sub"), all_entries());
  EXPECT_EQ(wanted({"python3", "gen/tool.py"}, "/tree/gen"), std::nullopt);
}

TEST(OrderFile, KeepsAnyName) {
  const std::vector<SavedPair> pairs{{"../x", "a\tb", "100%0A\n", "f g", {"./a", "./b"}, true}};
  EXPECT_EQ(parse_order("order", {.text = format_order(pairs)}), pairs);
  EXPECT_THROW(parse_order("order", {.text = "mk2ninja order 2\nend\n"}), Error);
  EXPECT_THROW(parse_order("order", {.text = "mk2ninja order 1\nwait\t.\ta\nend\n"}), Error);
}

TEST(Paths, RelativePathClimbs) {
  EXPECT_EQ(relative_path("/a/b", "/a/b"), ".");
  EXPECT_EQ(relative_path("/a/b", "/a/b/c"), "c");
  EXPECT_EQ(relative_path("/a/b", "/a/bc/d"), "../bc/d");
  EXPECT_EQ(relative_path("/a/b", "/x"), "../../x");
  EXPECT_EQ(relative_path("/", "/x"), "x");
}

}  // namespace
}  // namespace mk2ninja

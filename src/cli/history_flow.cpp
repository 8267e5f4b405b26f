// `--why`, `--timeline`, and the part of `--stats` that is about a past build.
#include "mk2ninja/cli/program.h"
#include "mk2ninja/history/time_report.h"
#include "mk2ninja/history/timeline.h"
#include "mk2ninja/history/why.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// The builds of the tree that we are in, or below.
class PastBuilds {
 public:
  explicit PastBuilds(const Program& program) {
    Environment environment = program.runtime.environment;
    const std::string& state_folder = program.runtime.setup.tree.state_folder;
    top_ = is_directory(state_folder) ? std::string(parent_directory(state_folder))
                                      : current_directory();
    std::string folder;
    while ((folder = folder_of(top_, environment)).empty() && top_ != "/") {
      top_ = parent_directory(top_);
    }
    if (folder.empty()) return;
    History history(environment);
    history.use_folder(folder, 0);
    rule_of_ = RecipeTable::rules_in(
        join_path(top_, Layout(program.command_line.translation.output).recipes()));
    logs_ = history.earlier_logs();
    const std::string present = history.present_log();
    if (logs_.empty() || BuildLog::has_work(MappedFile(present).bytes())) {
      logs_.insert(logs_.begin(), present);
    } else {
      idle_log_ = present;
    }
  }

  /// Goes back by one build, from the last that did any work. `target` is as for `add_rules`.
  std::optional<PastBuild> next(const std::string& target = {}) {
    while (taken_ < logs_.size()) {
      if (auto build = load(logs_[taken_++], target)) return build;
    }
    return std::nullopt;
  }
  /// A no-op since then, in which some recipes have run all the same.
  std::optional<PastBuild> last_no_op(const std::string& target = {}) const {
    return load(idle_log_, target);
  }

  /// What a user may mean by this name, as seen from the top of the tree.
  Strings paths_for(std::string_view name) const {
    return {std::string(path_from(top_, absolute_path(current_directory(), name))),
            normalize_path(name)};
  }

 private:
  /// Empty unless the directory is the top of a tree.
  static std::string folder_of(const std::string& directory, const Environment& environment) {
    const std::string state_folder = join_path(directory, kStateFolder);
    const std::string inside = History::folder_in(state_folder);
    std::string outside = History::folder_outside(directory, environment);
    // A tree may have been translated since `--run` built it.
    if (!is_directory(inside) && is_directory(outside)) return outside;
    return is_directory(state_folder) ? inside : "";
  }

  std::optional<PastBuild> load(const std::string& log, const std::string& target) const {
    PastBuild build(BuildLog::parse(MappedFile(log).bytes()), top_);
    if (build.jobs.empty()) return std::nullopt;
    build.add_rules(rule_of_, Name(target));
    return build;
  }

  std::string top_;
  FindEdgeRule rule_of_;
  Strings logs_;
  std::string idle_log_;
  std::size_t taken_ = 0;
};

std::string heading_for(const PastBuild& build) {
  return concat("The last build that did any work ran ", build.describe(), ".\n");
}

std::string with_remarks_since(const PastBuilds& builds, std::string answer, const Strings& paths) {
  const std::optional<PastBuild> no_op = builds.last_no_op();
  for (const std::string& remark : no_op ? remarks_on(*no_op, paths) : Strings()) {
    if (!contains(answer, remark)) answer += remark + "\n";
  }
  return answer;
}

std::string answer_for_target(PastBuilds builds, const std::string& name) {
  const Strings paths = builds.paths_for(name);
  std::size_t count = 0;
  for (; const std::optional<PastBuild> build = builds.next(paths.front()); ++count) {
    const std::string answer = explain_target(*build, paths);
    if (answer.empty()) continue;
    if (count == 0) return with_remarks_since(builds, answer, paths);
    return concat("The last build that did any work has not remade ", name,
                  ". An earlier one has, which ran ", build->describe(), ":\n", answer);
  }
  if (const std::optional<PastBuild> build = builds.last_no_op(paths.front())) {
    if (std::string answer = explain_target(*build, paths); !answer.empty()) return answer;
  }
  return concat(name, " was not remade by the last ",
                count == 1 ? "build" : counted(count, "build"), " that did any work",
                entry_exists(name) ? "" : ", and there is no such file", ".\n");
}

void write_timeline(const PastBuild& build, const std::string& path, Console& console) {
  const std::string text = render_timeline(build);
  if (path == "-") return console.write(Stream::out, text);
  const Descriptor file = open_to_write(path, /*appends=*/false);
  if (!file || !write_all(file.get(), text)) fail_to("write", path, errno);
}

}  // namespace

void report_history(Program& program) {
  const CommandLine& line = program.command_line;
  Console& console = program.runtime.console;
  console.announce_directory("");
  const PastBuilds builds(program);
  const std::optional<PastBuild> last = PastBuilds(builds).next();
  if (!last) {
    throw Error(
        "no build that did any work is known here; build first, with ninja or mk2ninja --run");
  }
  if (!line.timeline.empty()) write_timeline(*last, line.timeline, console);
  if (!line.why) return;
  Strings targets = line.run ? Strings() : line.make.goals;
  if (!line.why->empty()) targets.insert(targets.begin(), *line.why);
  if (targets.empty()) {
    console.write(Stream::out,
                  with_remarks_since(builds, heading_for(*last) + explain_build(*last), {}));
  }
  for (const std::string& target : targets) {
    console.write(Stream::out, answer_for_target(builds, target));
  }
}

std::string report_times_of_last_build(Program& program) {
  if (program.runtime.setup.level > 0) return "";
  const std::optional<PastBuild> last = PastBuilds(program).next();
  return last ? heading_for(*last) + report_times(*last) : "";
}

}  // namespace mk2ninja

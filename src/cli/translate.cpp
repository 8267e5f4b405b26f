// Writing the manifest at a user's request.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/graph/suggestion.h"
#include "mk2ninja/host/process.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/report.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/ninja/translated_compiles.h"
#include "mk2ninja/ninja/translation.h"

namespace mk2ninja {

namespace {

/// No recipe comes before the first goal, so none can give it a rule.
void check_first_goal(Lowering& lowering) {
  const Node& goal = *lowering.survey.roots.front().goals.front();
  if (lowering.decisions[goal].role != Role::late || goal.marks.target) return;
  throw Error({}, concat("No rule to make target '", goal.name.text(), "'"),
              suggest_target(lowering.session.database, goal.name));
}

/// A regeneration has no standard input, so it needs a copy.
void keep_standard_input(Program& program) {
  const std::optional<std::string>& text = program.runtime.invocation.standard_input;
  if (!text) return;
  const Layout layout(program.command_line.translation.output);
  const std::string path = layout.file(concat("input-", to_hex(hash_bytes(*text))));
  layout.create();
  update_file(path, *text);
  for (MakeOptions* options : {&program.command_line.make, &program.runtime.options}) {
    std::replace(options->makefiles.begin(), options->makefiles.end(), std::string("-"), path);
  }
}

std::optional<Settings> last_call(const Program& program) {
  try {
    return find_saved_call(Layout(program.command_line.translation.output),
                           program.runtime.environment);
  } catch (const Error&) {
    return std::nullopt;  // This translation is the cure for that.
  }
}

void tell_what_differs(Runtime& runtime, const std::optional<Settings>& before,
                       Translation& translation) {
  const Strings dropped =
      before ? dropped_from(*before, translation.settings(), runtime.environment) : Strings{};
  if (!dropped.empty()) {
    runtime.console.message(concat("dropped from the last call: ", join(dropped, ", ")));
  }
  const Session& session = translation.lowering().session;
  const std::string goals = join(session.options.goals, " ");
  if (const std::string usual = session.default_goal(); !goals.empty() && goals != usual) {
    runtime.console.message(
        concat("a bare ninja builds '", goals, "'",
               usual.empty() ? "" : concat(", not the makefile's '", usual, "'")));
  }
}

std::string next_command(const CommandLine& line) {
  std::string directory;
  for (const std::string& each : line.make.directories) directory = join_path(directory, each);
  const std::string manifest = Layout(line.translation.output).manifest();
  return concat("ninja", directory.empty() ? "" : " -C " + shell_quote(directory),
                manifest == kDefaultManifest ? "" : " -f " + shell_quote(manifest));
}

}  // namespace

ExitCode translate(Program& program) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  const bool only_reports = line.explain || line.graph;
  check_fit_for_translation(line.make);
  const int jobs = program.enter_tree().value_or(core_count());
  if (!only_reports && !line.force) refuse_foreign_manifest(line.translation.output);
  keep_standard_input(program);
  runtime.reuse.set_ban(Reason::none);
  runtime.reuse.log().keep_apart();
  if (!only_reports) prune_caches(runtime.tree.state_folder);
  const RegexSet checked_early(line.translation.stable_shells, "--stable-shell");
  if (!only_reports && !line.translation.stable_shells.empty()) {
    clear_caches(runtime.tree.state_folder);
  }

  // What the makefiles print must not end up in the graph.
  if (line.graph) runtime.console.capture().out = static_cast<int>(Stream::err);
  const auto translation = std::make_shared<Translation>(runtime, program.session, line.translation,
                                                         Settings{arguments_to_save(line)}, jobs);
  program.retained.push_back(translation);
  runtime.console.capture() = {};
  if (!line.make.goals.empty()) check_first_goal(translation->lowering());
  if (line.explain) {
    runtime.console.write(Stream::out, explain_targets(translation->lowering(),
                                                       translation->depfiles(), *line.explain));
  }
  if (line.graph) {
    runtime.console.write(Stream::out, draw_graph(translation->lowering(), *line.graph));
  }
  if (only_reports) return ExitCode::success;

  const std::optional<Settings> before = last_call(program);
  translation->write();
  tell_what_differs(runtime, before, *translation);
  if (line.translation.compdb) list_compiles_of_sub_makes(translation->lowering());
  if (!find_program("ninja", runtime.environment.get("PATH"))) {
    runtime.console.hint(
        "Ninja is not installed; install the ninja-build package, or use mk2ninja --run");
  }
  runtime.console.message(concat(count_edges(translation->plan()), ". Next: ", next_command(line)));
  return ExitCode::success;
}

}  // namespace mk2ninja

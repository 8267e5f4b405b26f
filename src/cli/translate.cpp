// Writing the manifest at a user's request.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/compdb/sub_make_listing.h"
#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/ninja/lower/report.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/ninja/translation.h"
#include "mk2ninja/os/process.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

/// A regeneration has no standard input, so it needs a copy.
void keep_standard_input(Program& program) {
  const std::optional<std::string>& text = program.runtime.setup.invocation.standard_input;
  if (!text) return;
  const Layout layout(program.command_line.translation.output);
  const std::string path = layout.file(concat("input-", to_hex(hash_bytes(*text))));
  layout.create();
  update_file(path, *text);
  for (MakeOptions* options : {&program.command_line.make, &program.runtime.setup.options}) {
    std::ranges::replace(options->makefiles, std::string("-"), path);
  }
}

std::optional<Settings> last_call(const Program& program) {
  try {
    return find_saved_call(Layout(program.command_line.translation.output),
                           program.runtime.environment);
  } catch (const Error&) {
    return std::nullopt;  // The saved call is damaged, and this translation replaces it.
  }
}

void tell_what_differs(Runtime& runtime, const std::optional<Settings>& before,
                       const Translation& translation) {
  const Strings dropped =
      before ? dropped_from(*before, translation.settings(), runtime.environment) : Strings{};
  if (!dropped.empty()) {
    runtime.console.message(concat("dropped from the last call: ", join(dropped, ", ")));
  }
  const Session& session = translation.session;
  if (session.builds_default_goal()) return;
  const std::string usual = session.default_goal();
  runtime.console.message(
      concat("a bare ninja builds '", join(session.options.goals, " "), "'",
             usual.empty() ? "" : concat(", not the makefile's '", usual, "'")));
}

std::string next_command(const CommandLine& line) {
  std::string directory;
  for (const std::string& each : line.make.directories) directory = join_path(directory, each);
  const std::string manifest = Layout(line.translation.output).manifest();
  return concat("ninja", directory.empty() ? "" : " -C " + shell_quote(directory),
                manifest == kDefaultManifest ? "" : " -f " + shell_quote(manifest));
}

/// Gives the probes of a first translation a place for their records, so that the first build need
/// not trace them. If no translation comes of it, the folder goes again.
class FirstStateFolder {
 public:
  explicit FirstStateFolder(const std::string& folder) {
    if (entry_exists(folder) || !is_writable(std::string(parent_directory(folder)))) return;
    make_directory(folder);
    made_ = folder;
  }
  FirstStateFolder(const FirstStateFolder&) = delete;
  FirstStateFolder& operator=(const FirstStateFolder&) = delete;
  ~FirstStateFolder() {
    if (!made_.empty()) remove_tree(made_);
  }

  void keep() { made_.clear(); }

 private:
  std::string made_;
};

void tidy_caches(const Program& program) {
  const std::string& folder = program.runtime.setup.tree.state_folder;
  if (is_directory(folder)) program.runtime.reuse.begin_build();
  // Translating by hand is how a user has such commands run again, in sub-makes too.
  if (program.command_line.translation.stable_shells.empty()) return;
  clear_caches(folder);
  Layout(program.command_line.translation.output).create();
}

void print_reports(const CommandLine& line, const Translation& translation) {
  Session& session = translation.session;
  const Analysis& analysis = translation.analysis();
  Console& console = session.context.console;
  if (line.explain) console.write(Stream::out, explain_targets(session, analysis, *line.explain));
  if (line.graph) console.write(Stream::out, draw_graph(session, analysis, *line.graph));
}

void write_and_tell(Program& program, Translation& translation) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  const std::optional<Settings> before = last_call(program);
  write_translation(translation);
  tell_what_differs(runtime, before, translation);
  if (line.translation.compdb) {
    list_sub_makes(translation.session, runtime.compiles.database(), translation.recipes());
  }
  if (!find_program("ninja", runtime.environment.get("PATH"))) {
    runtime.console.hint(
        "Ninja is not installed; install the ninja-build package, or use mk2ninja --run");
  }
  runtime.console.message(concat(count_edges(translation.plan()), ". Next: ", next_command(line)));
}

}  // namespace

ExitCode translate(Program& program) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  check_fit_for_translation(line.make);
  program.describe_terminals_of(std::nullopt);
  const int jobs = program.enter_tree().value_or(default_job_count());
  if (!line.only_reports() && !line.force) refuse_foreign_manifest(line.translation.output);
  keep_standard_input(program);
  runtime.reuse.disable_because(MissReason::none);
  runtime.stats.keep_steps_apart();
  std::optional<FirstStateFolder> first_folder;
  if (!line.only_reports()) {
    first_folder.emplace(runtime.setup.tree.state_folder);
    tidy_caches(program);
  }

  // What the makefiles print must not end up in the graph.
  if (line.graph) runtime.console.capture().out = kStandardError;
  auto& translation = program.retain<Translation>(
      translate_makefiles(runtime.context, runtime.setup, program.session, line.translation,
                          Settings{arguments_to_save(line)}, jobs));
  runtime.console.capture() = {};
  if (!line.make.goals.empty()) check_first_goal(translation.session, translation.analysis());
  if (first_folder) first_folder->keep();
  if (line.only_reports()) {
    print_reports(line, translation);
  } else {
    write_and_tell(program, translation);
  }
  return ExitCode::success;
}

}  // namespace mk2ninja

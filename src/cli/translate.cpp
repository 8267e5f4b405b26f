// Writing the manifest at a user's request.
#include "mk2ninja/base/guesses.h"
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

constexpr std::string_view kHowToRebuild = "; to rebuild those: mk2ninja --saved --track-commands";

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

/// A call's options, variables and goals come on top of the saved ones, if it asks for that or is a
/// report on the saved call. Returns that call, if it has looked for one and the tree has it.
std::optional<Settings> take_saved_call(Program& program) {
  CommandLine& line = program.command_line;
  Environment& environment = program.runtime.environment;
  const bool is_bare = line.make.assignments.empty() && line.make.goals.empty();
  if (!line.saved && !line.stats && !(is_bare && line.describes_translation())) return std::nullopt;
  const std::string start = current_directory();
  program.change_directories();
  const std::string here = current_directory();
  std::optional<Settings> saved =
      line.saved ? program.go_to_saved_call()
                 : find_saved_call(Layout(line.translation.output), environment);
  if (const std::string top = current_directory(); top != here) {
    line.make.directories = {relative_path(start, top)};
    environment.set("PWD", top);
  }
  change_directory(start);
  if (!saved || !(line.saved || is_bare)) return saved;

  amend_saved_call(saved->arguments, line);
  note_secrets_among(line.make.assignments);
  const EnvironmentNews news =
      compare_environment(*saved, {}, environment, [](std::string_view) { return false; });
  for (const std::string& text : describe({.overruled = news.overruled}, *saved)) {
    program.runtime.console.warn(text);
  }
  saved->restore_values(environment);
  return saved;
}

/// No translation sees the commands of sub-makes, but new variables may well change them.
void tell_of_new_variables(Runtime& runtime, const Settings& before,
                           const Translation& translation) {
  if (translation.options.track_commands ||
      !MakeCommands::has_any(runtime.setup.tree.state_folder)) {
    return;
  }
  const auto variables_of = [](const Settings& settings) {
    Strings words = parse_saved_call(settings.arguments).make.assignments;
    for (const auto& [name, value] : settings.environment) {
      if (value && !guess::is_ambient(name)) words.push_back(concat(name, "=", *value));
    }
    std::ranges::sort(words);
    return words;
  };
  if (variables_of(before) == variables_of(translation.settings())) return;
  runtime.console.message(
      concat("the new variables may change the commands of files that sub-makes have built",
             kHowToRebuild));
}

void tell_what_differs(Runtime& runtime, const std::optional<Settings>& before,
                       const Translation& translation, bool is_amended) {
  const Strings dropped = before && !is_amended
                              ? dropped_from(*before, translation.settings(), runtime.environment)
                              : Strings{};
  if (!dropped.empty()) {
    runtime.console.message(concat("dropped from the last call: ", join(dropped, ", ")));
  }
  if (!tell_of_changed_commands(translation) && before) {
    tell_of_new_variables(runtime, *before, translation);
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

void make_folder_of(std::string_view path) {
  const std::string folder(parent_directory(normalize_path(path)));
  if (entry_exists(folder)) return;
  make_folder_of(folder);
  make_directory(folder);
}

void write_and_tell(Program& program, Translation& translation) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  const std::optional<Settings> before = last_call(program);
  write_translation(translation);
  tell_what_differs(runtime, before, translation, line.saved);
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

bool tell_of_changed_commands(const Translation& translation) {
  const std::vector<Name> files = translation.files_with_outdated_commands();
  if (files.empty()) return false;
  translation.session.context.console.message(
      concat("the commands of ", counted(files.size(), "built file"), " have changed, such as ",
             escape_line_breaks(files.front().text()), kHowToRebuild));
  return true;
}

ExitCode translate(Program& program) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  check_fit_for_translation(line.make);
  const std::optional<Settings> saved = take_saved_call(program);
  const bool only_reports = line.describes_translation() || (line.stats && saved);
  program.describe_terminals_of(std::nullopt);
  const int jobs = program.enter_tree().value_or(default_job_count());
  if (!only_reports && !line.force) refuse_foreign_manifest(line.translation.output);
  keep_standard_input(program);
  runtime.reuse.disable_because(MissReason::none);
  runtime.stats.keep_steps_apart();
  std::optional<FirstStateFolder> first_folder;
  if (!only_reports) {
    make_folder_of(line.translation.output);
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
  if (only_reports) {
    print_reports(line, translation);
    if (!line.describes_translation() &&
        arguments_to_save(line) != arguments_to_save(parse_saved_call(saved->arguments))) {
      runtime.console.warn(
          "--stats leaves the saved call as it is; to change that, repeat this call without it");
    }
  } else {
    write_and_tell(program, translation);
  }
  return ExitCode::success;
}

}  // namespace mk2ninja

#include "mk2ninja/cli/program.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/compdb/line_compiles.h"
#include "mk2ninja/compdb/sub_make_listing.h"
#include "mk2ninja/ninja/edge_call.h"
#include "mk2ninja/ninja/run/native_edge.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {
namespace {

/// `$(MAKE)` must be one word that starts us as make, from any directory.
std::string make_command(const std::string& called_as, bool as_make) {
  if (as_make && (!contains(called_as, '/') || called_as.starts_with('/'))) return called_as;
  if (as_make) return join_path(current_directory(), called_as);
  const std::string link = concat(directory_part(program_path()), "mk2ninja-make");
  if (!is_executable(link)) return concat(shell_quote(program_path()), " --run");
  return shell_quote(link);
}

/// Tells the hint at a race which files the recipes of the tree make. The snapshot is read only
/// after a failure. If it cannot be, no file counts as made.
RaceHint::IsMade made_files_in(const Layout& layout) {
  return [layout, made = std::optional<NameList>()](const std::string& file) mutable {
    try {
      if (!made) made = TreeSnapshot(layout).made_files();
    } catch (const Damaged&) {
      made.emplace();
    }
    return made->has(file);
  };
}

void add_job_count_of_ninja(Environment& environment) {
  const std::optional<NinjaProcess>& ninja = NinjaProcess::find();
  std::string flags(environment.get("MAKEFLAGS"));
  const std::size_t end = end_of_options_in(flags);
  if (!ninja || !ninja->call.jobs || flags.find("-j") < end) return;
  const int jobs = *ninja->call.jobs;
  environment.set("MAKEFLAGS", flags.insert(end, " -j" + (jobs > 0 ? std::to_string(jobs) : "")));
}

ExitCode serve_manifest(Program& program, const Strings& arguments) {
  if (arguments.size() < 2) throw Error(concat(arguments[0], " is for the commands in a manifest"));
  Runtime& runtime = program.runtime;
  runtime.console.identify(runtime.console.program(), 0);
  runtime.console.always_give_hints();
  program.edge_layout.emplace(arguments[1]);
  runtime.race_hint.is_made_by_caller = made_files_in(*program.edge_layout);
  program.describe_terminals_of(find_launcher());
  program.edge_output = std::make_unique<EdgeOutput>();
  runtime.history.use_folder(History::folder_in(join_path(current_directory(), kStateFolder)), 0);
  const std::optional<NinjaProcess>& ninja = NinjaProcess::find();
  runtime.job_logger.serve_ninja(ninja ? ninja->call.jobs.value_or(0) : 0);
  if (arguments[0] == kEdgeOption) return run_edge(program, arguments);
  runtime.job_logger.serve_native_edge(RecipeTable::rules_in(program.edge_layout->recipes()));
  reveal_secrets_in(runtime.environment, *program.edge_layout);
  // Only one such edge runs at a time, so a make in its script cannot multiply the jobs by much.
  if (program.edge_output->is_direct()) add_job_count_of_ninja(runtime.environment);
  const RecipeCall call =
      RecipeCall::find(*program.edge_layout, {arguments.begin() + 2, arguments.end()});
  return static_cast<ExitCode>(run_native_edge(call, runtime.context));
}

ExitCode dispatch(Program& program, const Strings& words) {
  Runtime& runtime = program.runtime;
  const std::string_view name = file_part(words.front());
  const bool as_make = guess::is_our_name_as_make(name);
  runtime.setup.level = static_cast<int>(std::clamp<std::int64_t>(
      parse_integer(runtime.environment.get("MAKELEVEL")).value_or(0), 0, kMaxMakeLevel));
  runtime.console.identify(name, runtime.setup.level);
  runtime.console.allow_colour(runtime.environment.get("NO_COLOR").empty() &&
                               runtime.environment.get("TERM") != "dumb");
  const Strings arguments(words.begin() + 1, words.end());
  known_secrets().add(runtime.environment);
  runtime.setup.invocation.make_command = make_command(words.front(), as_make);
  const std::string_view first = arguments.empty() ? std::string_view() : arguments.front();
  if (!as_make && is_one_of(first, {kEdgeOption, kRecipeOption})) {
    return serve_manifest(program, arguments);
  }
  if (is_one_of(first, {kNoteCompileOption, kListCompilesOption})) {
    return serve_compile_call(program, arguments);
  }
  try {
    program.command_line = parse_command_line(arguments, runtime.environment, as_make);
  } catch (const UsageError& error) {
    runtime.console.write(Stream::err, concat(name, ": ", error.what(), "\n",
                                              as_make ? help_text(name, true)
                                                      : concat("Try '", name, " --help'.\n")));
    return ExitCode::failure;
  }
  const CommandLine& line = program.command_line;
  note_secrets_among(line.make.assignments);
  if (line.make.help || line.make.version) {
    const std::string text = line.make.help ? help_text(name, as_make) : version_text(line.run);
    runtime.console.write(Stream::out, text);
    MakeStep::report_fixed_output(runtime.reuse, text);
    return ExitCode::success;
  }
  if (as_make) runtime.display.join();
  if (line.show) return show_saved_call(program);
  if (line.clears_cache) return clear_cache(program);
  if (!line.timeline.empty() && line.timeline != "-") {
    program.command_line.timeline = join_path(current_directory(), line.timeline);
  }
  if (line.asks_history() && !line.run && !line.stats && !line.describes_translation()) {
    program.change_directories();
    report_history(program);
    return ExitCode::success;
  }
  program.reports_history = line.asks_history();
  if (line.audit) return audit(program, words);
  return line.run ? run_make(program, words) : translate(program);
}

void print_stats(Program& program) {
  Runtime& runtime = program.runtime;
  const auto locate = [&program](Name target) {
    const Recipe* recipe =
        program.session ? program.session->resolver.graph().node(target).recipe : nullptr;
    return recipe != nullptr ? recipe->location : Location();
  };
  runtime.console.announce_directory("");  // "Leaving directory" has been printed already.
  runtime.console.write(Stream::err, report_times_of_last_build(program) +
                                         runtime.stats.report(locate) +
                                         runtime.cache_tally.report(locate));
}

ExitCode end_session(Program& program) {
  if (!program.session) return ExitCode::success;
  program.session->wind_down();
  if (program.session->options.print_database) print_database(*program.session);
  return ExitCode::success;
}

/// All that follows a flow, however that has ended. Returns the final exit code.
ExitCode finish(Program& program, ExitCode code) {
  Runtime& runtime = program.runtime;
  Console& console = runtime.console;
  code = std::max(code, reporting_errors(console, [&] { return end_session(program); }));
  runtime.close();
  if (runtime.setup.has_warned_of_clock_skew) {
    console.warn("warning:  Clock skew detected.  Your build may be incomplete.");
  }
  console.leave_directory();
  if (console.lost_output()) {
    console.warn("write error: stdout");
    code = std::max(code, ExitCode::out_of_date);
  }
  const auto keep_record = [&] {
    if (program.call) program.call->finish(code == ExitCode::success);
    return ExitCode::success;
  };
  code = std::max(code, reporting_errors(console, keep_record));
  runtime.reuse.close();
  runtime.stats.write_steps();
  runtime.cache_tally.write();
  const auto report = [&] {
    if (program.command_line.stats) print_stats(program);
    if (program.reports_history) report_history(program);
    return ExitCode::success;
  };
  code = std::max(code, reporting_errors(console, report));
  if (program.leads_build) {
    // Ninja has all on one stream. Under make, a script may be reading the standard output.
    runtime.cache_tally.sum_up(program.edge_layout ? Stream::out : Stream::err,
                               program.command_line.make.silent.is_on());
  }
  if (program.edge_layout) program.edge_layout->create_if_removed();
  program.edge_output.reset();
  return runtime.reuse.has_found_wrong_record() ? ExitCode::failure : code;
}

}  // namespace

Strings Program::change_directories() {
  Strings paths;
  for (const std::string& directory : command_line.make.directories) {
    const bool at_home = directory == "~" || directory.starts_with("~/");
    const std::string path =
        at_home ? concat(runtime.environment.get("HOME"), directory.substr(1)) : directory;
    paths.push_back(join_path(current_directory(), path));
    change_directory(path);
  }
  runtime.setup.invocation.directory = current_directory();
  return paths;
}

Settings Program::go_to_saved_call() const {
  const Layout layout(command_line.translation.output);
  const std::string start = current_directory();
  for (std::string directory = start;; directory = parent_directory(directory)) {
    change_directory(directory);
    if (auto settings = find_saved_call(layout, runtime.environment)) return *settings;
    if (directory == "/") break;
  }
  throw Error(concat("no call is saved: there is no ", layout.manifest(), " of mk2ninja's in ",
                     start, " or above it"));
}

void Program::take_options() {
  runtime.setup.options = command_line.make;
  if (command_line.run) {
    update_directory_messages(runtime.console, runtime.setup, runtime.setup.options);
  }
  runtime.slots.name_after(runtime.setup.invocation.directory);
  runtime.slots.inherit(runtime.setup.options, runtime.console);
  if (runtime.environment.find("GNUMAKEFLAGS") != nullptr) {
    runtime.environment.set("GNUMAKEFLAGS", "");
  }
  runtime.environment.unset("MAKE_RESTARTS");
  const auto from_input = std::ranges::count(runtime.setup.options.makefiles, "-");
  if (from_input > 1) throw Error("Makefile from standard input specified twice");
  if (from_input == 1) read_all(kStandardInput, runtime.setup.invocation.standard_input.emplace());
}

void Program::describe_terminals(const std::function<std::string(int)>& name_of) {
  for (const auto& [variable, descriptor] :
       {std::pair("MAKE_TERMOUT", kStandardOutput), std::pair("MAKE_TERMERR", kStandardError)}) {
    if (runtime.environment.find(variable) != nullptr) continue;
    if (const std::string name = name_of(descriptor); !name.empty()) {
      runtime.environment.set(variable, name);
    }
  }
}

void Program::describe_terminals_of(const std::optional<ProcessView>& ninja) {
  describe_terminals([&ninja](int descriptor) {
    const bool has_one = ninja ? ninja->has_terminal_as(descriptor) : is_terminal(descriptor);
    return std::string(has_one ? kOwnTerminal : "");
  });
}

std::optional<int> Program::enter_tree() {
  const TranslationOptions& options = command_line.translation;
  runtime.setup.level = 0;
  runtime.console.identify(runtime.console.program(), 0);
  change_directories();
  runtime.reuse.ask_for(options.reuse_mode());
  runtime.reuse.cache.ask_for(options.cache);
  take_options();
  runtime.setup.options.directories.clear();
  runtime.adopt(
      {join_path(runtime.setup.invocation.directory, kStateFolder), options.stable_shells,
       options.compdb ? join_path(runtime.setup.invocation.directory, kCompileDatabase) : "",
       options.ordered, options.longest_first, options.track_commands});
  runtime.setup.options.jobs_on_command_line = false;
  runtime.setup.options.jobserver_auth.clear();
  return std::exchange(runtime.setup.options.jobs, std::nullopt);
}

int main_program(const Strings& words) {
  static Program* program = nullptr;  // The system frees it faster than we could.
  program = new Program;
  const ExitCode code =
      reporting_errors(program->runtime.console, [&] { return dispatch(*program, words); });
  return static_cast<int>(finish(*program, code));
}

}  // namespace mk2ninja

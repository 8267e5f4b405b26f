// Building directly, in place of make.
#include "mk2ninja/base/error.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/compdb/dry_run_script.h"
#include "mk2ninja/compdb/line_compiles.h"
#include "mk2ninja/compdb/sub_make_listing.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

bool has_makefile(const MakeOptions& options) {
  const auto exists = [](std::string_view name) { return entry_exists(std::string(name)); };
  return !options.makefiles.empty() || std::ranges::any_of(kDefaultMakefiles, exists);
}

void put_first(const Strings& saved, Strings& given) {
  given.insert(given.begin(), saved.begin(), saved.end());
}

/// The options that say which makefiles the saved variables were meant for.
void add_reading_options(const MakeOptions& saved, MakeOptions& options) {
  if (options.makefiles.empty()) options.makefiles = saved.makefiles;
  put_first(saved.include_dirs, options.include_dirs);
  put_first(saved.evals, options.evals);
}

/// The translated tree that `--saved` has found.
struct SavedTree {
  std::string state_folder;  ///< Absolute. It may have been deleted.
  Strings arguments;         ///< Those of the saved call.
  bool tracks_commands = false;
};

/// Adds the saved variables to the command line and the environment. From a directory that has no
/// makefile, it also goes to the top of the tree. Call it after -C, and before the options are
/// taken.
SavedTree add_saved_variables(Program& program) {
  Runtime& runtime = program.runtime;
  MakeOptions& options = program.command_line.make;
  const bool has_own_makefile = has_makefile(options);
  const Settings settings = program.go_to_saved_call();
  const std::string top = current_directory();
  if (has_own_makefile) {
    change_directory(runtime.setup.invocation.directory);
  } else if (std::exchange(runtime.setup.invocation.directory, top) != top) {
    options.directories.push_back(top);  // So that editors hear of it.
    runtime.environment.set("PWD", top);
  }

  const CommandLine saved_line = parse_saved_call(settings.arguments);
  const MakeOptions& saved = saved_line.make;
  put_first(saved_line.translation.stable_shells, program.command_line.translation.stable_shells);
  program.command_line.translation.longest_first |= saved_line.translation.longest_first;
  // As under Ninja, a call with variables of its own leaves the changed commands to the next.
  const bool tracks_commands = saved_line.translation.track_commands && options.assignments.empty();
  runtime.reuse.cache.ask_for(saved_line.translation.cache, top);
  if (runtime.setup.invocation.directory == top) add_reading_options(saved, options);
  options.environment_overrides |= saved.environment_overrides;
  options.no_builtin_rules |= saved.no_builtin_rules;
  options.no_builtin_variables |= saved.no_builtin_variables;
  put_first(saved.assignments, options.assignments);
  settings.restore_values(runtime.environment);
  return {join_path(top, kStateFolder), settings.arguments, tracks_commands};
}

/// A sub-make works in its parent's tree. Otherwise the state folder is used only if it is there.
TreeSettings tree_settings(const Program& program, const std::optional<SavedTree>& saved) {
  const TranslationOptions& options = program.command_line.translation;
  const std::string& directory = program.runtime.setup.invocation.directory;
  TreeSettings tree = TreeSettings::from(program.runtime.environment);
  if (saved && is_directory(saved->state_folder)) tree.state_folder = saved->state_folder;
  if (options.compdb) {
    Layout(kDefaultManifest).create();
    tree.compile_database = join_path(directory, kCompileDatabase);
  }
  const bool needs_folder =
      program.command_line.audit || (program.runtime.reuse.wants_cache() && is_writable(directory));
  if (needs_folder && tree.state_folder.empty()) Layout(kDefaultManifest).create();
  if (tree.state_folder.empty() && is_directory(std::string(kStateFolder))) {
    tree.state_folder = join_path(directory, kStateFolder);
  }
  append(tree.stable_shells, options.stable_shells);
  tree.ordered |= options.ordered;
  tree.longest_first |= options.longest_first;
  tree.track_commands |= saved && saved->tracks_commands;
  return tree;
}

/// Under another make than ours, a history is kept only where there is a state folder.
void keep_history(Program& program, bool is_part_of_build) {
  Runtime& runtime = program.runtime;
  const MakeSetup& setup = runtime.setup;
  std::string folder = History::folder_in(setup.tree.state_folder);
  if (folder.empty() && setup.level == 0) {
    folder = History::folder_outside(setup.invocation.directory, runtime.environment);
  }
  runtime.history.use_folder(folder, is_part_of_build ? std::max(setup.level, 1) : 0);
  // An editor or a shell's completion may ask while another build runs.
  if (!is_part_of_build && !program.command_line.make.only_pretends()) {
    runtime.history.begin_build();
  }
}

/// Makes one step of this whole make. Returns true if its record has been replayed, so that nothing
/// is left to do. The other parameters are as for MakeStep.
bool replay_or_begin(Program& program, Strings words, Strings ways_in, bool is_top) {
  Runtime& runtime = program.runtime;
  Reuse& reuse = runtime.reuse;
  if (is_top) {
    runtime.begin_build();
    runtime.setup.goals_may_be_default = !program.command_line.make.goals.empty();
    reuse.disable_unless_default_goals(!runtime.setup.goals_may_be_default);
  }
  std::erase_if(words, [](const std::string& word) {
    return is_one_of(word, {"--stats", "--why", "--verify-reuse", "--cache"});
  });
  words.insert(words.end(), {runtime.setup.invocation.make_command, runtime.display.describe()});
  program.call.emplace(reuse, runtime.observer, "make", words, runtime.environment,
                       std::move(ways_in));
  // Goals that are not the default ones leave no record at the top.
  return program.call->replay_or_begin(is_top || reuse.disabled_because() == MissReason::none);
}

void warn_of_bad_temporary_directory(Runtime& runtime) {
  for (const std::string_view name : kTemporaryDirectoryVariables) {
    const std::string path(runtime.environment.get(name));
    if (path.empty()) continue;
    if (is_directory(path)) return;
    runtime.console.warn(concat(name, " value ", path, ": ",
                                entry_exists(path) ? "not a directory" : error_text(ENOENT)));
  }
}

/// Make opens the output of `-d` with its version, and that of `-p` with the same as a comment.
void print_version_if_due(Runtime& runtime) {
  const MakeOptions& options = runtime.setup.options;
  if (!options.print_database && !debug_topics(options).basic) return;
  const std::string version = version_text(true);
  for (const std::string_view line : split(version)) {
    runtime.console.print(concat(options.print_database ? "# " : "", line));
  }
}

bool has_unknown_text(const Strings& words) {
  return std::ranges::any_of(words,
                             [](const std::string& word) { return contains(word, kUnknownText); });
}

/// It never fails, so that the line that has called it goes on to its other sub-makes.
void list_as_sub_make(Program& program, Strings words) {
  Runtime& runtime = program.runtime;
  ListingCall call = ListingCall::take_from(words);
  call.is_partial |= has_unknown_text(words) || has_unknown_text(runtime.environment.for_child({}));
  std::string directory = current_directory();
  try {
    program.command_line = parse_command_line(words, runtime.environment, true);
    MakeOptions& options = program.command_line.make;
    if (options.help || options.version) return;
    options.print_database = false;
    for (const std::string& each : options.directories) directory = join_path(directory, each);
    if (!is_directory(directory)) throw Error("the directory is not there yet");
    program.change_directories();
    runtime.reuse.ask_for(ReuseMode::off);
    TreeSettings tree = TreeSettings::from(runtime.environment);
    tree.state_folder = call.state_folder;
    tree.compile_database = call.compile_database;
    runtime.adopt(std::move(tree));
    program.take_options();
    list_goals(program.new_session(), runtime.compiles.database(), call);
  } catch (const Error& error) {
    const std::string place = error.location() ? error.location().str() + ": " : "";
    note_unlisted(call, directory, place + error.what());
  } catch (const UsageError& error) {
    note_unlisted(call, directory, error.what());
  } catch (const Stop&) {
    note_unlisted(call, directory, "its makefiles cannot be read");
  }
}

}  // namespace

ExitCode show_saved_call(Program& program) {
  program.change_directories();
  program.runtime.console.print(format_call(program.go_to_saved_call()));
  return ExitCode::success;
}

ExitCode clear_cache(Program& program) {
  Runtime& runtime = program.runtime;
  const TranslationOptions& given = program.command_line.translation;
  program.change_directories();
  runtime.reuse.cache.ask_for(given.cache);
  if (const auto saved = find_saved_call(Layout(given.output), runtime.environment)) {
    runtime.reuse.cache.ask_for(parse_saved_call(saved->arguments).translation.cache);
  }
  const CacheFolder folder = runtime.reuse.cache.folder();
  const std::string freed = describe_size(folder.clear());
  runtime.console.message(concat("removed ", freed, " from ", folder.folder()));
  return ExitCode::success;
}

ExitCode run_make(Program& program, const Strings& words) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  if (line.needs_translation()) {
    throw Error(
        "--explain, --graph and --track-commands belong to translation, and do not go with --run");
  }
  if (runtime.setup.level >= kMaxMakeLevel) {
    throw Error(concat("sub-makes nested more than ", std::to_string(kMaxMakeLevel), " deep"));
  }
  const bool is_in_tree = !TreeSettings::from(runtime.environment).state_folder.empty();
  const bool is_top = runtime.setup.level == 0 && !is_in_tree;
  Strings ways_in = program.change_directories();
  runtime.reuse.ask_for(runtime.audit.is_on() ? ReuseMode::off : line.translation.reuse_mode());
  runtime.reuse.cache.ask_for(line.translation.cache);
  program.leads_build = is_top;
  const std::optional<SavedTree> saved =
      line.saved ? std::optional(add_saved_variables(program)) : std::nullopt;
  // Each job of a display has a terminal of another name.
  program.describe_terminals([&runtime](int descriptor) -> std::string {
    if (!is_terminal(descriptor)) return {};
    return runtime.display.is_on() ? std::string(kOwnTerminal) : terminal_name(descriptor);
  });
  runtime.adopt(tree_settings(program, saved));
  keep_history(program, is_in_tree || runtime.history.is_on());
  runtime.events.add(runtime.make_commands);

  Strings all_words = words;
  if (saved) all_words.push_back(join(saved->arguments, "\n"));
  if (replay_or_begin(program, all_words, std::move(ways_in), is_top)) return ExitCode::success;
  // The make above would keep the figures in its record, with the rest of our output.
  if (line.stats && runtime.display.is_on()) {
    runtime.reuse.journal.note({MissReason::output_varies});
  }

  program.take_options();
  if (line.progress && is_terminal(kStandardOutput)) {
    runtime.events.add(runtime.progress);
    runtime.sync.hold_for_status_line();
  }
  if (runtime.setup.level == 0 && runtime.setup.options.jobs > 1) {
    warn_of_bad_temporary_directory(runtime);
  }
  print_version_if_due(runtime);
  // The jobserver starts before the makefiles are read, so that `$(shell $(MAKE))` can join it.
  runtime.slots.configure(runtime.setup.options, runtime.console,
                          temporary_directory(runtime.environment));

  read_until_makefiles_are_current(runtime.context, runtime.setup, program.session);
  return program.session->build_goals();
}

ExitCode serve_compile_call(Program& program, const Strings& arguments) {
  Strings words(arguments.begin() + 1, arguments.end());
  if (arguments[0] == kNoteCompileOption) {
    note_compile(words);
  } else {
    list_as_sub_make(program, std::move(words));
  }
  return ExitCode::success;
}

}  // namespace mk2ninja

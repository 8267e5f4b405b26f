// Building directly, in place of make.
#include "run_make.h"

#include "mk2ninja/base/limits.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

/// A sub-make works in its parent's tree. Otherwise the state folder is used only if it is there.
TreeSettings tree_settings(const Program& program, const std::optional<SavedTree>& saved) {
  const TranslationOptions& options = program.command_line.translation;
  const std::string& directory = program.runtime.invocation.directory;
  TreeSettings tree = TreeSettings::from(program.runtime.environment);
  if (saved && is_directory(saved->state_folder)) tree.state_folder = saved->state_folder;
  if (options.compdb) {
    Layout(kDefaultManifest).create();
    tree.compile_database = join_path(directory, kCompileDatabase);
  }
  if (program.command_line.audit && tree.state_folder.empty()) Layout(kDefaultManifest).create();
  if (tree.state_folder.empty() && is_directory(std::string(kStateFolder))) {
    tree.state_folder = join_path(directory, kStateFolder);
  }
  tree.stable_shells.insert(tree.stable_shells.end(), options.stable_shells.begin(),
                            options.stable_shells.end());
  tree.ordered |= options.ordered;
  return tree;
}

/// Makes one step of this whole make. Returns true if its record has been replayed, so that nothing
/// is left to do. The other parameters are as for MakeCall.
bool replay_or_begin(Program& program, Strings words, Strings ways_in, bool is_top) {
  Runtime& runtime = program.runtime;
  Reuse& reuse = runtime.reuse;
  if (is_top) {
    reuse.begin_build();
    runtime.goals_may_be_default = !program.command_line.make.goals.empty();
    reuse.ban_unless_default_goals(!runtime.goals_may_be_default);
  }
  std::erase_if(words, [](const std::string& word) {
    return is_one_of(word, {"--stats", "--verify-reuse"});
  });
  words.insert(words.end(), {runtime.invocation.make_command, runtime.display.describe()});
  program.call.emplace(reuse, runtime.observer, "make", words, runtime.environment,
                       std::move(ways_in));
  // Goals that are not the default ones leave no record at the top.
  return program.call->replay_or_begin(is_top || reuse.ban() == Reason::none);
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
  const MakeOptions& options = runtime.options;
  if (!options.print_database && !debug_topics(options).basic) return;
  const std::string version = version_text(true);
  for (std::string_view rest = version; !rest.empty();) {
    runtime.console.print(concat(options.print_database ? "# " : "", take_line(rest)));
  }
}

}  // namespace

ExitCode run_make(Program& program, const Strings& words) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  if (line.needs_translation()) {
    throw Error(
        "--explain, --graph and --track-commands belong to translation, and do not go with --run");
  }
  if (runtime.level >= kMaxMakeLevel) {
    throw Error(concat("sub-makes nested more than ", std::to_string(kMaxMakeLevel), " deep"));
  }
  const bool is_top =
      runtime.level == 0 && TreeSettings::from(runtime.environment).state_folder.empty();
  Strings ways_in = program.change_directories();
  runtime.reuse.ask_for(runtime.audit.is_on() ? ReuseMode::off : line.translation.reuse_mode());
  const std::optional<SavedTree> saved =
      line.saved ? std::optional(add_saved_variables(program)) : std::nullopt;
  // Each job of a display has a terminal of another name.
  program.describe_terminals([&runtime](int descriptor) -> std::string {
    if (!is_terminal(descriptor)) return {};
    return runtime.display.is_on() ? std::string(kOwnTerminal) : terminal_name(descriptor);
  });
  runtime.adopt(tree_settings(program, saved));

  Strings all_words = words;
  if (saved) all_words.push_back(join(saved->arguments, "\n"));
  if (replay_or_begin(program, all_words, std::move(ways_in), is_top)) return ExitCode::success;
  // The make above would keep the figures in its record, with the rest of our output.
  if (line.stats && runtime.display.is_on()) runtime.reuse.journal.note({Reason::output_varies});

  program.take_options();
  runtime.shows_progress = line.progress && is_terminal(kStandardOutput);
  if (runtime.shows_progress) runtime.sync.hold_for_status_line();
  if (runtime.level == 0 && runtime.options.jobs > 1) warn_of_bad_temporary_directory(runtime);
  print_version_if_due(runtime);
  // The jobserver starts before the makefiles are read, so that `$(shell $(MAKE))` can join it.
  runtime.slots.configure(runtime.options, runtime.console, runtime.temporary_directory());

  read_until_makefiles_are_current(runtime, program.session);
  return program.session->build_goals();
}

}  // namespace mk2ninja

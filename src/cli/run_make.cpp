// Building directly, in place of make.
#include "mk2ninja/base/limits.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/cli/program.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

namespace {

void describe_terminals(Environment& environment) {
  for (const auto& [name, descriptor] :
       {std::pair("MAKE_TERMOUT", 1), std::pair("MAKE_TERMERR", 2)}) {
    if (environment.find(name) == nullptr && is_terminal(descriptor)) {
      environment.set(name, terminal_name(descriptor));
    }
  }
}

/// A sub-make works in its parent's tree. Otherwise the state folder is used only if it is there.
TreeSettings tree_settings(const Program& program) {
  const TranslationOptions& options = program.command_line.translation;
  const std::string& directory = program.runtime.invocation.directory;
  TreeSettings tree = TreeSettings::from(program.runtime.environment);
  if (options.compdb) {
    Layout(kDefaultManifest).create();
    tree.compile_database = join_path(directory, kCompileDatabase);
  }
  if (tree.state_folder.empty() && is_directory(std::string(kStateFolder))) {
    tree.state_folder = join_path(directory, kStateFolder);
  }
  tree.stable_shells.insert(tree.stable_shells.end(), options.stable_shells.begin(),
                            options.stable_shells.end());
  tree.ordered |= options.ordered;
  return tree;
}

void warn_of_bad_temporary_directory(Runtime& runtime) {
  for (const std::string_view name : {"MAKE_TMPDIR", "TMPDIR"}) {
    const std::string path(runtime.environment.get(name));
    if (path.empty()) continue;
    if (is_directory(path)) return;
    runtime.console.warn(concat(name, " value ", path, ": ",
                                entry_exists(path) ? "not a directory" : error_text(ENOENT)));
  }
}

}  // namespace

ExitCode run_make(Program& program) {
  Runtime& runtime = program.runtime;
  const CommandLine& line = program.command_line;
  if (line.explain || line.graph || line.translation.track_commands) {
    throw Error(
        "--explain, --graph and --track-commands belong to translation, and do not go with --run");
  }
  if (runtime.level >= kMaxMakeLevel) {
    throw Error(concat("sub-makes nested more than ", std::to_string(kMaxMakeLevel), " deep"));
  }
  program.enter();
  describe_terminals(runtime.environment);
  runtime.adopt(tree_settings(program));
  runtime.shows_progress = line.progress && is_terminal(1);
  if (runtime.shows_progress) runtime.sync.hold_for_status_line();
  if (runtime.level == 0 && runtime.options.jobs > 1) warn_of_bad_temporary_directory(runtime);
  if (runtime.options.print_database || debug_topics(runtime.options).basic) {
    const std::string version = version_text(true);
    for (std::string_view rest = version; !rest.empty();) {
      runtime.console.print(concat(runtime.options.print_database ? "# " : "", take_line(rest)));
    }
  }
  // `$(shell $(MAKE))` can already share the jobs.
  runtime.slots.configure(runtime.options, runtime.console, runtime.temporary_directory());

  settle_makefiles(runtime, program.session);
  return program.session->build_goals();
}

}  // namespace mk2ninja

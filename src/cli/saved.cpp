#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/os/system.h"
#include "run_make.h"

namespace mk2ninja {

namespace {

/// Looks for a manifest of ours here and in each directory above, and changes to the one that has
/// it.
Settings go_to_saved_call(const Program& program) {
  const Layout layout(program.command_line.translation.output);
  const std::string start = current_directory();
  for (std::string directory = start;; directory = parent_directory(directory)) {
    change_directory(directory);
    if (auto settings = find_saved_call(layout, program.runtime.environment)) return *settings;
    if (directory == "/") break;
  }
  throw Error(concat("no call is saved: there is no ", layout.manifest(), " of mk2ninja's in ",
                     start, " or above it"));
}

bool has_makefile(const MakeOptions& options) {
  const auto exists = [](std::string_view name) { return entry_exists(std::string(name)); };
  return !options.makefiles.empty() ||
         std::any_of(std::begin(kDefaultMakefiles), std::end(kDefaultMakefiles), exists);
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

}  // namespace

ExitCode show_saved_call(Program& program) {
  program.change_directories();
  program.runtime.console.print(format_call(go_to_saved_call(program)));
  return ExitCode::success;
}

SavedTree add_saved_variables(Program& program) {
  Runtime& runtime = program.runtime;
  MakeOptions& options = program.command_line.make;
  const bool has_own_makefile = has_makefile(options);
  const Settings settings = go_to_saved_call(program);
  const std::string top = current_directory();
  if (has_own_makefile) {
    change_directory(runtime.invocation.directory);
  } else if (std::exchange(runtime.invocation.directory, top) != top) {
    options.directories.push_back(top);  // So that editors hear of it.
    runtime.environment.set("PWD", top);
  }

  const CommandLine saved_line = parse_command_line(settings.arguments, Environment(), false);
  const MakeOptions& saved = saved_line.make;
  put_first(saved_line.translation.stable_shells, program.command_line.translation.stable_shells);
  if (runtime.invocation.directory == top) add_reading_options(saved, options);
  options.environment_overrides |= saved.environment_overrides;
  options.no_builtin_rules |= saved.no_builtin_rules;
  options.no_builtin_variables |= saved.no_builtin_variables;
  put_first(saved.assignments, options.assignments);
  settings.restore_values(runtime.environment);
  return {join_path(top, kStateFolder), settings.arguments};
}

}  // namespace mk2ninja

#include "check.h"

#include "../ninja/run/route.h"
#include "check_edge.h"
#include "mk2ninja/ninja/run/build_queue.h"
#include "mk2ninja/os/kernel_files.h"
#include "mk2ninja/os/system.h"
#include "whole_call.h"

namespace mk2ninja {

namespace {

void tell_of_environment(const EdgeRun& run) {
  const EnvironmentNews news = run.tree.environment_news(run.saved_assignments());
  for (const std::string& line : describe(news, run.tree.settings())) {
    run.runtime.console.warn(line);
  }
}

/// Without /proc we cannot tell whether this call has variables or several goals, so every call
/// gets the warning.
void tell_of_hidden_arguments(Console& console) {
  if (shows_processes()) return;
  console.warn(
      "without the proc file system, Ninja's arguments cannot be read; "
      "for variables or several goals, use mk2ninja --run --saved");
}

/// Puts a stand-in in place if the manifest cannot serve what was typed. Returns whether it did.
bool put_stand_in_if_needed(EdgeRun& run, std::string_view run_id) {
  run.open_tree();
  const Route route = choose_route(run);
  if (route == Route::manifest) return false;
  const TranslatedTree& tree = run.tree;
  put_stand_in(tree.layout(), render_stand_in(edges_for(route, run), tree.layout(), tree.settings(),
                                              tree.settings_id(), run_id));
  return true;
}

/// `has_other_manifest`: Ninja may have loaded what was meant for another run.
void check_and_give_verdict(EdgeRun& run, bool has_other_manifest) {
  const Layout& layout = run.tree.layout();
  const std::string run_id = ninja_run_id();
  bool reloads = has_other_manifest;
  // After a reload Ninja runs the check a second time, and the first has done all of this.
  if (reloads || !has_asked_for_reload(layout, run_id)) {
    reloads |= layout.disable_build_log();
    reloads |= bring_translation_up_to_date(run) == Verdict::reload;
    layout.note_terminal(is_terminal(kStandardOutput));
    tell_of_environment(run);
    tell_of_hidden_arguments(run.runtime.console);
  }
  if (put_stand_in_if_needed(run, run_id) || reloads) {
    ask_for_reload(layout, run_id);
  } else {
    let_ninja_go_on(layout);
  }
}

ExitCode build_from_read_only_tree(EdgeRun& run) {
  const std::string cause = concat(run.tree.layout().folder(), " cannot be written");
  if (!lets_ninja_go_on(run.tree.layout())) {
    throw Error(concat(cause, ", and its last build was cut short; use mk2ninja --run --saved"));
  }
  run.open_tree();
  tell_of_environment(run);
  return make_whole_call(run, cause);
}

/// There is no room for a new translation. We build all the same, since the goal may be the very
/// one that frees the disk.
ExitCode build_on_full_disk(EdgeRun& run, const NoRoom& error) {
  put_manifest_back(run.tree.layout());
  let_ninja_go_on(run.tree.layout());  // After a reload, Ninja would have us build again.
  run.runtime.console.warn(concat(error.what(), "; building without the manifest"));
  return make_whole_call(run, "the disk is full");
}

}  // namespace

ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments) {
  const Layout layout(origin.manifest);
  Environment& environment = program.runtime.environment;
  const std::string stands_in_for(environment.get(kStandInVariable));
  environment.unset(kStandInVariable);
  const bool has_met_other_build = wait_for_other_builds(layout, program.runtime.console);
  // Ninja has loaded a stand-in, which is all that it was needed for.
  if (!stands_in_for.empty()) {
    put_manifest_back(layout);
    if (stands_in_for == ninja_run_id()) {
      let_ninja_go_on(layout);
      return ExitCode::success;
    }
  }
  EdgeRun& run = EdgeRun::begin(program, origin, arguments);
  run.start_display(Display::Place::own_console);
  if (layout.is_read_only()) return build_from_read_only_tree(run);
  forget_whole_call(layout);
  program.runtime.reuse.begin_build();
  try {
    check_and_give_verdict(run, has_met_other_build || !stands_in_for.empty());
    return ExitCode::success;
  } catch (const NoRoom& error) {
    if (run.typed() == nullptr) throw;
    return build_on_full_disk(run, error);
  }
}

}  // namespace mk2ninja

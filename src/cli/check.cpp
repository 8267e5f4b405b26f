// The edge that comes first in every build. It translates again if anything has changed, puts right
// what Ninja has done to its logs and to our links, and gives an unusual call an edge of its own.
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/upgrade.h"
#include "mk2ninja/ninja/verdict.h"
#include "mk2ninja/state/evaluation_record.h"
#include "route.h"
#include "whole_call.h"

namespace mk2ninja {

namespace {

Verdict regenerate(TranslatedTree& tree, std::string_view reason, Replay replay = {}) {
  tree.announce_regeneration(reason);
  return tree.translate_again(std::move(replay));
}

/// Builds change depfiles all the time, so that is worth a word only if the manifest changes too.
Verdict take_in_depfiles(TranslatedTree& tree, CheckResult result) {
  const Stamp before = stamp_of(tree.layout().manifest());
  const Verdict verdict = tree.translate_again(std::move(result.replay));
  if (stamp_of(tree.layout().manifest()) != before) tree.announce_regeneration(result.change);
  return verdict;
}

/// Runs the rules of the makefiles. Returns whether that changed one.
bool remake_makefiles(Program& program, TranslatedTree& tree) {
  std::optional<MakeCall> call;
  if (tree.replay_or_begin(call, {"remake makefiles"})) return false;
  Session& session = program.new_session();
  restore_database(tree.reader(), {}, session.database);
  replay_makeflags(session.evaluator);
  session.prepare();
  const bool changed = session.remake_makefiles();
  session.wind_down();
  if (changed) program.runtime.reuse.journal.note({Reason::makes_target, "a makefile"});
  if (call) call->finish(true);
  if (changed) ++program.runtime.invocation.restarts;
  return changed;
}

/// What has changed apart from the observations. Empty if nothing has.
std::string other_change(const Program& program, const Layout& layout, Watch& watch,
                         DepsLogState deps_log) {
  if (deps_log == DepsLogState::lost) return concat(layout.deps_log(), " has changed");
  if (program.command_line.translation.compdb && !entry_exists(std::string(kCompileDatabase))) {
    return concat(kCompileDatabase, " is gone");
  }
  for (const PeerTargets& peers : watch.peer_targets) {
    if (peers.are_in_step()) continue;
    return concat("only some of the files made with ", peers.targets.front().text(),
                  " are out of date");
  }
  const Name secondary = watch.secondary_files.update();
  return secondary ? concat("the secondary file ", secondary.text(), " has come or gone") : "";
}

Verdict check_watch(Program& program, TranslatedTree& tree, Watch& watch) {
  const Layout& layout = tree.layout();
  if (watch.after_restart) return regenerate(tree, "the makefiles look at MAKE_RESTARTS");
  if (watch.reads_pwd && watch.pwd != program.runtime.environment.get("PWD")) {
    return regenerate(tree, "PWD has changed");
  }
  const RegexSet stable_shells(program.command_line.translation.stable_shells, "--stable-shell");
  CheckResult result = check(watch.observations, {program.runtime.effects, &stable_shells});
  if (!result.holds() && watch.is_depfile(result.changed_file)) {
    return take_in_depfiles(tree, std::move(result));
  }
  if (!result.holds()) return regenerate(tree, result.change, std::move(result.replay));

  const DepsLogState deps_log =
      is_writable(layout.deps_log())
          ? judge_deps_log(MappedFile(layout.deps_log()).bytes(), watch.deps_log)
          : DepsLogState::lost;
  if (const std::string change = other_change(program, layout, watch, deps_log); !change.empty()) {
    return regenerate(tree, change, std::move(result.replay));
  }
  if (watch.remakes && remake_makefiles(program, tree)) {
    result.replay.done.clear();
    return regenerate(tree, "a makefile was remade", std::move(result.replay));
  }

  const bool has_new_stamps =
      watch.restore_links(layout) || result.refreshed || result.refreshed_busy_directory;
  if (deps_log == DepsLogState::contradicted) {
    truncate_file(layout.deps_log(), watch.deps_log.size);
  }
  try {
    if (deps_log == DepsLogState::confirmed) truncate_file(layout.deps_log(), watch.deps_log.size);
    if (has_new_stamps) watch.save(layout, tree.settings());
  } catch (const Error&) {
    // Both would only have spared the next check some reading.
  }
  return deps_log == DepsLogState::contradicted ? Verdict::reload : Verdict::go_on;
}

/// For a tree whose state cannot be trusted at all.
Verdict start_afresh(TranslatedTree& tree, std::string_view reason) {
  const bool is_upgrade = has_first_release_manifest(tree.layout());
  regenerate(tree, reason);
  if (is_upgrade) reload_first_release_manifest(tree.layout());
  return Verdict::reload;
}

/// A call that reads the makefiles for itself would repeat all that the check does.
bool needs_check(Program& program, const TranslatedTree& tree, const Watch& watch) {
  if (has_own_variables(tree)) return false;
  // A goal that the manifest does not know may be new in the makefiles.
  if (tree.unknown_goal()) return watch.has_changed_file(program.runtime.effects);
  if (choose_route(tree) == Route::anew) return false;
  return !tree.info().depends_on_goals || !tree.hands_over_goal();
}

Verdict check_state(Program& program, TranslatedTree& tree) {
  if (const std::string problem = tree.open(); !problem.empty()) return start_afresh(tree, problem);
  std::optional<Watch> watch = Watch::load(tree.layout());
  if (!watch || !tree.matches_manifest()) {
    return start_afresh(tree, why_unusable(tree.layout().watch(),
                                           "the last translation was cut short, or is damaged"));
  }
  try {
    return needs_check(program, tree, *watch) ? check_watch(program, tree, *watch) : Verdict::go_on;
  } catch (const Damaged& error) {
    return start_afresh(tree, error.what());  // A record is verified only when it is read.
  }
}

void tell_of_environment(Program& program, const TranslatedTree& tree) {
  for (const std::string& line : describe(tree.environment_news(), tree.settings())) {
    program.runtime.console.warn(line);
  }
}

/// Returns whether it had to.
bool stand_in_if_unusual(TranslatedTree& tree, std::string_view run) {
  tree.open();
  const Route route = choose_route(tree);
  if (route == Route::manifest) return false;
  put_stand_in(tree.layout(), render_stand_in(edges_for(route, tree), tree.layout(),
                                              tree.settings(), tree.settings_id(), run));
  return true;
}

/// `has_other_manifest`: Ninja has loaded a stand-in that was meant for another run.
void check_and_give_verdict(Program& program, TranslatedTree& tree, bool has_other_manifest) {
  const Layout& layout = tree.layout();
  const std::string run = ninja_run_id();
  bool reloads = has_other_manifest;
  if (reloads || !has_asked_for_reload(layout, run)) {
    reloads |= layout.disable_build_log();
    reloads |= check_state(program, tree) == Verdict::reload;
    layout.note_terminal(is_terminal(static_cast<int>(Stream::out)));
    tell_of_environment(program, tree);
  }
  if (stand_in_if_unusual(tree, run) || reloads) {
    ask_for_reload(layout, run);
  } else {
    let_ninja_go_on(layout);
  }
}

ExitCode build_from_read_only_tree(Program& program, TranslatedTree& tree) {
  const std::string cause = concat(tree.layout().folder(), " cannot be written");
  if (!lets_ninja_go_on(tree.layout())) {
    throw Error(concat(cause, ", and its last build was cut short; use mk2ninja --run --saved"));
  }
  tree.open();
  tell_of_environment(program, tree);
  return make_whole_call(program, tree, cause);
}

}  // namespace

ExitCode check_tree(Program& program, const EdgeOrigin& origin, const Strings& arguments) {
  const Layout layout(origin.manifest);
  Environment& environment = program.runtime.environment;
  const std::string stands_in_for(environment.get(kStandInVariable));
  environment.unset(kStandInVariable);
  if (!stands_in_for.empty()) {
    put_manifest_back(layout);
    if (stands_in_for == ninja_run_id()) {
      let_ninja_go_on(layout);
      return ExitCode::success;
    }
  }
  TranslatedTree tree(program, origin, arguments);
  tree.start_display(Display::Place::own_console);
  if (layout.is_read_only()) return build_from_read_only_tree(program, tree);
  forget_whole_call(layout);
  program.runtime.reuse.begin_build();
  try {
    check_and_give_verdict(program, tree, !stands_in_for.empty());
    return ExitCode::success;
  } catch (const NoRoom& error) {
    if (tree.call() == nullptr) throw;
    put_manifest_back(layout);
    let_ninja_go_on(layout);  // After a reload, Ninja would have us build again.
    // The goal may be the very one that frees the disk.
    program.runtime.console.warn(concat(error.what(), "; building without the manifest"));
    return make_whole_call(program, tree, "the disk is full");
  }
}

}  // namespace mk2ninja

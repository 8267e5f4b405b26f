// The edge that comes first in every build. It translates again if anything has changed, and puts
// right what Ninja has done to its logs and to our links.
#include "mk2ninja/ninja/upgrade.h"
#include "mk2ninja/ninja/verdict.h"
#include "mk2ninja/state/evaluation_record.h"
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
      judge_deps_log(MappedFile(layout.deps_log()).bytes(), watch.deps_log);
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
    if (has_new_stamps) watch.save(layout);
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

Verdict check_state(Program& program, TranslatedTree& tree) {
  if (const std::string problem = tree.open(); !problem.empty()) return start_afresh(tree, problem);
  std::optional<Watch> watch = Watch::load(tree.layout());
  if (!watch || !tree.matches_manifest()) {
    return start_afresh(tree, "the last translation was cut short, or is damaged");
  }
  try {
    if (const Name goal = tree.goal_left_out()) {
      return regenerate(tree, concat(goal.text(), " is asked for"));
    }
    // Goals that read the makefiles for themselves would repeat all that the check does.
    if (tree.info().depends_on_call && tree.hands_over_all_goals()) return Verdict::go_on;
    return check_watch(program, tree, *watch);
  } catch (const Damaged& error) {
    return start_afresh(tree, error.what());  // A record is verified only when it is read.
  }
}

void check_and_give_verdict(Program& program, TranslatedTree& tree) {
  const Layout& layout = tree.layout();
  const std::string run = ninja_run_id();
  if (has_asked_for_reload(layout, run)) return let_ninja_go_on(layout);
  const bool had_build_log = layout.disable_build_log();
  if (check_state(program, tree) == Verdict::reload || had_build_log) {
    ask_for_reload(layout, run);
  } else {
    let_ninja_go_on(layout);
  }
}

}  // namespace

ExitCode check_tree(Program& program, TranslatedTree& tree) {
  forget_whole_call(tree.layout());
  program.runtime.reuse.begin_build();
  try {
    check_and_give_verdict(program, tree);
    return ExitCode::success;
  } catch (const NoRoom& error) {
    if (!tree.knows_ninjas_call()) throw;
    let_ninja_go_on(tree.layout());  // After a reload, Ninja would have us build again.
    // The goal may be the very one that frees the disk.
    program.runtime.console.warn(concat(error.what(), "; building without the manifest"));
    tree.apply_destination();
    return make_whole_call(program, tree, Makefiles::read_anew);
  }
}

}  // namespace mk2ninja

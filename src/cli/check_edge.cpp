#include "check_edge.h"

#include "../ninja/run/route.h"
#include "mk2ninja/ninja/run/upgrade.h"
#include "mk2ninja/ninja/watch.h"
#include "mk2ninja/os/kernel_files.h"
#include "mk2ninja/os/own_files.h"
#include "regeneration.h"
#include "restored_session.h"

namespace mk2ninja {

namespace {

using Stale = Staleness::Kind;

Verdict regenerate(EdgeRun& run, const Staleness& staleness, Replay replay = {}) {
  announce_regeneration(run, staleness);
  return translate_again(run, std::move(replay));
}

/// Translates a tree whose state cannot be trusted at all. Ninja then always loads it again.
Verdict start_afresh(EdgeRun& run, const Staleness& staleness) {
  const bool is_upgrade = has_first_release_manifest(run.tree.layout());
  regenerate(run, staleness);
  if (is_upgrade) reload_first_release_manifest(run.tree.layout());
  return Verdict::reload;
}

Verdict take_in_change(EdgeRun& run, const Watch& watch, CheckResult result) {
  const Staleness staleness{Stale::observation_changed, result.change};
  if (!watch.is_depfile(result.changed_file)) {
    return regenerate(run, staleness, std::move(result.replay));
  }
  // Builds change depfiles all the time, so that is worth a word only if the manifest changes too.
  const Stamp before = stamp_of(run.tree.layout().manifest());
  const Verdict verdict = translate_again(run, std::move(result.replay));
  if (stamp_of(run.tree.layout().manifest()) != before) announce_regeneration(run, staleness);
  return verdict;
}

/// Runs the rules of the makefiles. Returns whether that changed one.
bool remake_makefiles(EdgeRun& run) {
  std::optional<MakeCall> call;
  if (run.replay_or_begin(call, {"remake makefiles"})) return false;
  Session& session = restore_makefiles(run);
  session.prepare();
  const bool changed = session.remake_makefiles();
  session.wind_down();
  if (changed) run.runtime.reuse.journal.note({Reason::makes_target, "a makefile"});
  if (call) call->finish(true);
  if (changed) ++run.runtime.invocation.restarts;
  return changed;
}

/// Looks at all that the lowering has counted on, apart from the observations.
std::optional<Staleness> find_other_change(const EdgeRun& run, Watch& watch,
                                           DepsLogState deps_log) {
  if (deps_log == DepsLogState::lost) {
    return Staleness{Stale::file_changed, run.tree.layout().deps_log()};
  }
  const std::string compile_database(kCompileDatabase);
  if (run.program.command_line.translation.compdb && !entry_exists(compile_database)) {
    return Staleness{Stale::file_gone, compile_database};
  }
  if (link_target(std::string(kStateFolder)).value_or("") != watch.state_link) {
    return Staleness{Stale::file_changed, std::string(kStateFolder)};
  }
  if (run.program.command_line.translation.track_commands &&
      entry_exists(run.tree.layout().other_commands())) {
    return Staleness{Stale::built_with_other_commands};
  }
  for (const Name stamp : watch.empty_stamps) {
    if (stamp_of(stamp.c_str()).size != 0) return Staleness{Stale::file_changed, stamp.str()};
  }
  for (const PatternSiblings& siblings : watch.pattern_siblings) {
    if (!siblings.are_in_step()) {
      return Staleness{Stale::siblings_out_of_step, siblings.targets.front().str()};
    }
  }
  if (const Name secondary = watch.secondary_files.update()) {
    return Staleness{Stale::secondary_file_changed, secondary.str()};
  }
  return std::nullopt;
}

/// The translation holds. This puts back the links and the deps log that Ninja has changed.
Verdict tidy_up(const TranslatedTree& tree, Watch& watch, const CheckResult& result,
                DepsLogState deps_log) {
  const Layout& layout = tree.layout();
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

Verdict compare_with_watch(EdgeRun& run, Watch& watch) {
  if (watch.after_restart) return regenerate(run, {Stale::reads_restarts});
  if (watch.needs_proc && !shows_processes()) return regenerate(run, {Stale::proc_gone});
  if (watch.secrets != run.tree.settings().secrets().digest()) {
    return regenerate(run, {Stale::file_changed, "a secret value"});
  }
  for (const auto& [name, value] : watch.live_variables) {
    if (hash_bytes(run.runtime.environment.get(name)) != value) {
      return regenerate(run, {Stale::file_changed, name});
    }
  }
  CheckResult result = check(watch.observations, {run.runtime.effects});
  if (!result.holds()) return take_in_change(run, watch, std::move(result));

  const std::string log = run.tree.layout().deps_log();
  const DepsLogState deps_log = is_writable(log)
                                    ? judge_deps_log(MappedFile(log).bytes(), watch.deps_log)
                                    : DepsLogState::lost;
  if (const std::optional<Staleness> staleness = find_other_change(run, watch, deps_log)) {
    return regenerate(run, *staleness, std::move(result.replay));
  }
  if (watch.always_remakes_makefiles && remake_makefiles(run)) {
    result.replay.done.clear();
    return regenerate(run, {Stale::makefile_remade}, std::move(result.replay));
  }
  return tidy_up(run.tree, watch, result, deps_log);
}

/// Whether the watch must be compared with the disk. A call that reads the makefiles for itself
/// does not use the translation, and would run each `$(shell)` a second time.
bool needs_comparison(EdgeRun& run, const Watch& watch) {
  if (has_own_variables(run)) return false;
  // A goal that the manifest does not know may be new in the makefiles.
  if (find_unknown_goal(run)) return watch.has_changed_file(run.runtime.effects);
  if (choose_route(run) == Route::anew) return false;
  return !run.tree.snapshot().info().makefiles_read_goals || !is_one_handed_over_goal(run);
}

}  // namespace

Verdict bring_translation_up_to_date(EdgeRun& run) {
  if (const std::optional<Staleness> staleness = run.open_tree()) {
    return start_afresh(run, *staleness);
  }
  const TranslatedTree& tree = run.tree;
  std::optional<Watch> watch = Watch::load(tree.layout());
  const bool is_of_this_manifest = tree.snapshot().info().settings_id == tree.settings_id();
  if (!watch || !is_of_this_manifest) {
    return start_afresh(run, Staleness::of_file(tree.layout().watch(), Stale::watch_unusable));
  }
  try {
    return needs_comparison(run, *watch) ? compare_with_watch(run, *watch) : Verdict::go_on;
  } catch (const Damaged&) {
    // A record is verified only when it is read.
    return start_afresh(run, {Stale::record_damaged});
  }
}

}  // namespace mk2ninja

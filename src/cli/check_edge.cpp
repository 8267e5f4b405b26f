// The edge that comes first in every build. It brings the translation up to date, and gives a call
// that the manifest cannot serve an edge of its own.
#include "edge_run.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/ninja/run/reload.h"
#include "mk2ninja/ninja/watch.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

Staleness changed(std::string_view subject) { return concat(subject, " has changed"); }

ReloadDecision regenerate(EdgeRun& run, const Staleness& staleness, Replay replay = {}) {
  announce_regeneration(run, staleness);
  return translate_again(run, std::move(replay));
}

/// Translates a tree whose state cannot be trusted at all. Ninja then always loads it again.
ReloadDecision start_afresh(EdgeRun& run, const Staleness& staleness) {
  const bool is_upgrade = has_first_release_manifest(run.tree.layout());
  regenerate(run, staleness);
  if (is_upgrade) reload_first_release_manifest(run.tree.layout());
  return ReloadDecision::reload;
}

ReloadDecision take_in_change(EdgeRun& run, const Watch& watch, CheckResult result) {
  const Staleness& staleness = result.change;
  if (!watch.is_depfile(result.changed_file)) {
    return regenerate(run, staleness, std::move(result.replay));
  }
  // Builds change depfiles all the time, so that is worth a word only if the manifest changes too.
  const Stamp before = stamp_of(run.tree.layout().manifest());
  const ReloadDecision decision = translate_again(run, std::move(result.replay));
  if (stamp_of(run.tree.layout().manifest()) != before) announce_regeneration(run, staleness);
  return decision;
}

/// Runs the rules of the makefiles. Returns whether that changed one.
bool remake_makefiles(EdgeRun& run) {
  std::optional<MakeStep> call;
  if (run.replay_or_begin(call, {"remake makefiles"})) return false;
  Session& session = restore_makefiles(run);
  session.prepare();
  const bool changed = session.remake_makefiles();
  session.wind_down();
  if (changed) run.runtime.reuse.journal.note({MissReason::makes_target, "a makefile"});
  if (call) call->finish(true);
  if (changed) ++run.runtime.setup.invocation.restarts;
  return changed;
}

/// Looks at all that the lowering has counted on, apart from the observations.
std::optional<Staleness> find_other_change(const EdgeRun& run, Watch& watch,
                                           DepsLogState deps_log) {
  if (deps_log == DepsLogState::lost) {
    return changed(run.tree.layout().deps_log());
  }
  const std::string compile_database(kCompileDatabase);
  if (run.program.command_line.translation.compdb && !entry_exists(compile_database)) {
    return concat(compile_database, " is gone");
  }
  if (link_target(std::string(kStateFolder)).value_or("") != watch.state_link) {
    return changed(std::string(kStateFolder));
  }
  if (run.program.command_line.translation.track_commands &&
      entry_exists(run.tree.layout().other_commands())) {
    return "a call with other variables has built some files";
  }
  for (const Name stamp : watch.empty_stamps) {
    if (stamp_of(stamp.c_str()).size != 0) return changed(stamp.str());
  }
  for (const PatternSiblings& siblings : watch.pattern_siblings) {
    if (!siblings.are_in_step()) {
      return concat("only some of the files made with ", siblings.targets.front().text(),
                    " are out of date");
    }
  }
  if (const Name secondary = watch.secondary_files.update()) {
    return concat("the secondary file ", secondary.text(), " has come or gone");
  }
  return std::nullopt;
}

/// The translation holds. This puts back the links and the deps log that Ninja has changed.
ReloadDecision tidy_up(const TranslatedTree& tree, Watch& watch, const CheckResult& result,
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
  return deps_log == DepsLogState::contradicted ? ReloadDecision::reload : ReloadDecision::go_on;
}

ReloadDecision compare_with_watch(EdgeRun& run, Watch& watch) {
  if (watch.after_restart) return regenerate(run, "the makefiles look at MAKE_RESTARTS");
  if (watch.needs_proc && !shows_processes()) {
    return regenerate(run, "the proc file system is gone");
  }
  if (watch.secrets != run.tree.settings().secrets().digest()) {
    return regenerate(run, changed("a secret value"));
  }
  for (const auto& [name, value] : watch.live_variables) {
    if (hash_bytes(run.runtime.environment.get(name)) != value) {
      return regenerate(run, changed(name));
    }
  }
  CheckResult result = check(watch.observations, {run.runtime.effects});
  if (!result.holds()) return take_in_change(run, watch, std::move(result));

  const std::string log = run.tree.layout().deps_log();
  const DepsLogState deps_log = is_writable(log)
                                    ? classify_deps_log(MappedFile(log).bytes(), watch.deps_log)
                                    : DepsLogState::lost;
  if (const std::optional<Staleness> staleness = find_other_change(run, watch, deps_log)) {
    return regenerate(run, *staleness, std::move(result.replay));
  }
  if (watch.always_remakes_makefiles && remake_makefiles(run)) {
    result.replay.done.clear();
    return regenerate(run, "a makefile was remade", std::move(result.replay));
  }
  return tidy_up(run.tree, watch, result, deps_log);
}

bool needs_comparison(EdgeRun& run, const Watch& watch) {
  const Route::Comparison comparison = run.route().comparison;
  if (comparison == Route::Comparison::files) return watch.has_changed_file(run.runtime.effects);
  return comparison == Route::Comparison::all;
}

std::string marker_of(const Layout& layout) { return layout.call_done(ninja_process_id()); }

/// The marker is empty, so a full disk has room for it. A read-only folder needs none.
int write_marker(const Layout& layout) {
  layout.create_if_removed();
  return layout.is_read_only() ? 0 : touch_file(marker_of(layout));
}

/// Translates again if anything has changed, and puts right what Ninja has done to its deps log and
/// to our links.
ReloadDecision bring_translation_up_to_date(EdgeRun& run) {
  if (const std::optional<Staleness> staleness = run.open_tree()) {
    return start_afresh(run, *staleness);
  }
  const TranslatedTree& tree = run.tree;
  std::optional<Watch> watch = Watch::load(tree.layout());
  const bool is_of_this_manifest = tree.snapshot().info().settings_id == tree.settings_id();
  if (!watch || !is_of_this_manifest) {
    return start_afresh(run,
                        staleness_of_file(tree.layout().watch(),
                                          "the last translation was cut short, or is damaged"));
  }
  try {
    return needs_comparison(run, *watch) ? compare_with_watch(run, *watch) : ReloadDecision::go_on;
  } catch (const Damaged& damage) {
    // A record is verified only when it is read.
    return start_afresh(run, damage.what());
  }
}

/// Where no manifest can be written, the check itself builds all that Ninja was asked for, as one
/// call of make. `cause` says why, for the error messages.
ExitCode make_whole_call(EdgeRun& run, std::string_view cause) {
  const NinjaCall* typed = run.typed();
  if (typed == nullptr) throw Error(concat(cause, "; build with mk2ninja --run --saved"));
  // Ninja would stop at such a word, but only after the work was done.
  if (!typed->assignments.empty()) refuse_word(typed->assignments.front(), concat("here: ", cause));
  if (const auto goal = run.route().unknown_goal) refuse_word(*goal, concat("here: ", cause));

  const Layout& layout = run.tree.layout();
  if (const int error = write_marker(layout)) fail_to("write", marker_of(layout), error);
  const ExitCode code = run_call(run, typed->words);
  write_marker(layout);  // A goal may have removed the state folder.
  return code;
}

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
  const TreeFacts facts = run.tree_facts();
  const Route::Server server = choose_route(run.typed(), facts).server;
  if (server == Route::Server::manifest) return false;
  const TranslatedTree& tree = run.tree;
  const std::vector<StandInEdge> edges = edges_for(server, run.typed(), facts.targets);
  put_stand_in(tree.layout(),
               render_stand_in(edges, tree.layout(), tree.settings(), tree.settings_id(), run_id));
  return true;
}

/// `has_other_manifest`: Ninja may have loaded what was meant for another run.
void check_and_decide_reload(EdgeRun& run, bool has_other_manifest) {
  const Layout& layout = run.tree.layout();
  const std::string run_id = ninja_run_id();
  bool reloads = has_other_manifest;
  // After a reload Ninja runs the check a second time, and the first has done all of this.
  if (reloads || !has_asked_for_reload(layout, run_id)) {
    run.runtime.history.begin_build();
    reloads |= layout.disable_build_log();
    reloads |= bring_translation_up_to_date(run) == ReloadDecision::reload;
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

bool is_whole_call_made(const Layout& layout) {
  return entry_exists(marker_of(layout)) || layout.is_read_only();
}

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
  run.start_display(Display::Destination::own_console);
  if (run.route().server == Route::Server::check) return build_from_read_only_tree(run);
  remove_file(marker_of(layout));  // An earlier Ninja may have had the same process id.
  program.runtime.begin_build();
  try {
    check_and_decide_reload(run, has_met_other_build || !stands_in_for.empty());
    return ExitCode::success;
  } catch (const NoRoom& error) {
    if (run.typed() == nullptr) throw;
    return build_on_full_disk(run, error);
  }
}

}  // namespace mk2ninja

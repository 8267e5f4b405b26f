#include "mk2ninja/ninja/translation.h"

#include "emit/state_writer.h"
#include "lower/lower.h"
#include "mk2ninja/compdb/sub_make_listing.h"
#include "mk2ninja/ninja/emit/manifest.h"
#include "mk2ninja/ninja/watch.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

void read_makefiles(const BuildContext& context, MakeSetup& setup,
                    std::unique_ptr<Session>& session, int jobs) {
  read_until_makefiles_are_current(context, setup, session, [&](Session& each) {
    context.events.begin_phase("read makefiles");
    if (setup.invocation.restarts > 0) context.observer.end_replay();
    context.observer.start_recording();
    read_everything(each.evaluator, setup.invocation);
    if (!each.options.jobs) each.options.jobs = jobs;
  });
  session->builder().remove_intermediates();
}

/// Native edges run beside no jobserver and no output lock of ours.
void take_jobs_out_of_makeflags(Session& session) {
  session.context.slots.close();
  if (!session.options.jobs_from_makefile) session.options.jobs.reset();
  session.options.jobserver_auth.clear();
  session.options.sync_mutex.clear();
  publish_makeflags(session.evaluator);
}

std::vector<Hash> hash_depfile_names(const Analysis& analysis) {
  std::vector<Hash> hashes;
  for (const Node* node : analysis.survey.order) {
    if (const Name depfile = analysis.depfiles[*node]) {
      hashes.push_back(hash_bytes(file_part(depfile.text())));
    }
  }
  std::ranges::sort(hashes);
  return hashes;
}

/// PWD is no saved variable while it names the tree itself, and the other two never are.
std::vector<Watch::LiveVariable> find_live_variables(const Session& session) {
  std::vector<Watch::LiveVariable> variables;
  for (const char* name : {"PWD", "MAKE_TERMOUT", "MAKE_TERMERR"}) {
    if (session.database.variables.use_of(Name(name)) == GlobalVariables::Use::value) {
      variables.push_back({name, hash_bytes(session.context.environment.get(name))});
    }
  }
  return variables;
}

std::vector<Name> find_empty_stamps(const Analysis& analysis) {
  std::vector<Name> stamps;
  for (const Node* node : analysis.survey.order) {
    if (analysis.outputs[*node] == Output::empty_stamp) stamps.push_back(node->name);
  }
  return stamps;
}

Watch watch_for(const Session& session, const Lowering& lowering, Observations observations) {
  const Database& database = session.database;

  Watch watch{
      .observations = std::move(observations),
      .secondary_files = lowering.analysis.secondary_files,
      .pattern_siblings = lowering.analysis.roles.pattern_siblings,
      .depfiles = hash_depfile_names(lowering.analysis),
      .live_variables = find_live_variables(session),
      .secrets = lowering.settings.secrets().digest(),
      .empty_stamps = find_empty_stamps(lowering.analysis),
      .state_link = link_target(std::string(kStateFolder)).value_or(""),
      .needs_proc = shows_processes(),
      .always_remakes_makefiles = lowering.makefile_rules.always_run,
      .after_restart = database.modes.read_restarts && session.setup.invocation.restarts > 0};
  if (watch.always_remakes_makefiles) {
    // The rules of the makefiles then decide for themselves what the times mean.
    for (Stage& stage : watch.observations) {
      std::erase_if(stage.files, std::mem_fn(&FileFact::needs_time));
    }
  }
  for (const auto& [path, target] : lowering.plan.parts.links) {
    watch.links.push_back({path, target});
  }
  return watch;
}

void write_command_history(const Translation& translation, const Layout& layout,
                           StateWriter& state) {
  const CommandHistory& history = translation.analysis().changed_commands.history;
  history.save(layout);
  if (!translation.options.track_commands) return;
  std::set<Time> times;
  for (const CommandHistory::Entry& entry : history.entries) {
    if (entry.changed != 0) times.insert(entry.changed);
  }
  for (const Time time : times) state.write_stamp(layout.change_stamp(time), time);
}

void write_parts(Plan& plan, const Layout& layout, StateWriter& state) {
  state.write(layout.prologue(), plan.prologue);
  state.write_sealed(layout.recipes(), plan.recipes.finish());
  for (const auto& [path, text] : plan.parts.scripts) state.write(path, text);
  for (const auto* links : {&plan.parts.links, &plan.parts.single_use_links}) {
    for (const auto& [path, target] : *links) state.link(path, target);
  }
}

/// Returns whether it had another content.
bool write_deps_log(const Layout& layout, std::string_view bytes) {
  // Under sudo, Ninja may have made itself a new log.
  if (!is_writable(layout.deps_log())) remove_file(layout.deps_log());
  return update_file(layout.deps_log(), bytes);
}

}  // namespace

Translation translate_makefiles(const BuildContext& context, MakeSetup& setup,
                                std::unique_ptr<Session>& session,
                                const TranslationOptions& options, Settings settings, int jobs) {
  read_makefiles(context, setup, session, jobs);
  take_jobs_out_of_makeflags(*session);
  auto lowering = std::make_shared<Lowering>(lower(*session, options, std::move(settings)));
  context.observer.end_replay();
  return {*session, options, std::move(lowering), context.observer.take_observations()};
}

ReloadDecision write_translation(Translation& translation, OldParts old_parts) {
  Session& session = translation.session;
  Lowering& lowering = *translation.lowering;
  const Settings& settings = lowering.settings;
  const Layout layout(translation.options.output);
  const BuildEvents& events = session.context.events;

  events.begin_phase("write manifest");
  const std::string manifest = render_manifest(lowering.plan, layout, settings, program_path());
  const std::string deps_log = render_deps_log(lowering.plan.logged);
  Watch watch = watch_for(session, lowering, std::exchange(translation.observations, {}));
  watch.deps_log = DepsLogSeal::of(deps_log);

  StateWriter state(layout, settings);
  // From here on, whatever stops us leaves a tree that the check translates again.
  remove_file(layout.watch());
  remove_first_release_files(layout);
  layout.disable_build_log();
  let_ninja_go_on(layout);
  if (const auto trouble = state.write_settings(settings.id(), session.context.environment)) {
    session.context.console.warn(concat("warning: ", *trouble));
  }
  write_parts(lowering.plan, layout, state);
  write_command_history(translation, layout, state);
  if (translation.options.compdb) {
    write_compile_database(session, translation.recipes(), settings.environment);
  }
  events.begin_phase("write snapshot");
  state.write_sealed(layout.snapshot(), render_snapshot(session, translation.options, lowering));
  events.begin_phase("write manifest");
  const bool log_changed = write_deps_log(layout, deps_log);
  const bool manifest_changed = state.write(layout.manifest(), manifest);
  if (old_parts == OldParts::remove) state.remove_leftovers();
  watch.observations.insert(watch.observations.begin(), Stage{state.facts()});
  watch.save(layout, settings);
  return log_changed || manifest_changed ? ReloadDecision::reload : ReloadDecision::go_on;
}

const Analysis& Translation::analysis() const { return lowering->analysis; }
const Plan& Translation::plan() const { return lowering->plan; }
const Settings& Translation::settings() const { return lowering->settings; }

std::vector<Name> Translation::files_with_outdated_commands() const {
  std::vector<Name> files;
  if (options.track_commands) return files;
  NodeMap<std::optional<Time>> times;  // Thousands of objects may share a header.
  const auto time_of = [&times](const Node& node) {
    std::optional<Time>& time = times[node];
    if (!time) time = node.marks.phony ? kMissing : stamp_of(node.path.c_str()).modified;
    return *time;
  };
  for (const Node* node : analysis().changed_commands.just_changed) {
    const Time own = time_of(*node);
    const auto is_older = [&](const Prerequisite& each) {
      return each.order_only || (time_of(*each.node) != kMissing && time_of(*each.node) <= own);
    };
    if (own != kMissing && std::ranges::all_of(node->prerequisites, is_older)) {
      files.push_back(node->name);
    }
  }
  return files;
}

std::vector<TranslatedRecipe> Translation::recipes() const {
  std::vector<TranslatedRecipe> recipes;
  for (Node* node : analysis().survey.order) {
    const SpeculatedRecipe& speculated = analysis().recipes[*node];
    recipes.push_back({node, &speculated.recipe, speculated.environment.get(),
                       !speculated.is_certain(), analysis().roles[*node].runs_make,
                       analysis().survey.is_under_default_goals(*node)});
  }
  return recipes;
}

}  // namespace mk2ninja

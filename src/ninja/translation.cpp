#include "mk2ninja/ninja/translation.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/depfiles.h"
#include "mk2ninja/ninja/hazards.h"
#include "mk2ninja/ninja/made_files.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/translated_compiles.h"
#include "mk2ninja/ninja/tree_info.h"
#include "mk2ninja/ninja/trim.h"
#include "mk2ninja/ninja/upgrade.h"
#include "mk2ninja/state/evaluation_record.h"
#include "mk2ninja/state/stored_job.h"

namespace mk2ninja {

namespace {

void keep_learned_order(Lowering& lowering) {
  lowering.learned_waits =
      lower_learned_order(lowering.session.learned_order(), lowering.survey, lowering.decisions);
  lowering.unusual_goals = lowering.learned_waits.unusual_goals;
  for (const Node* node : lowering.learned_waits.beyond_ninja) {
    lowering.decisions[*node].entangled =
        concat("'", node->name.text(), "' has a learned order that no edge can state");
  }
}

}  // namespace

Translation::Translation(Runtime& runtime, std::unique_ptr<Session>& session,
                         const TranslationOptions& options, Settings settings, int jobs)
    : runtime_(runtime),
      options_(options),
      settings_(std::move(settings)),
      layout_(options.output) {
  evaluate(session, jobs);
  lower(*session);
  runtime.observer.end_replay();
}

void Translation::evaluate(std::unique_ptr<Session>& session, int jobs) {
  read_until_makefiles_are_current(runtime_, session, [&](Session& each) {
    runtime_.stats.begin("read makefiles");
    if (runtime_.invocation.restarts > 0) runtime_.observer.end_replay();
    runtime_.observer.start_recording();
    read_everything(each.evaluator, runtime_.invocation);
    if (!each.options.jobs) each.options.jobs = jobs;
  });
  session->builder().remove_intermediates();
  // Native edges run beside no jobserver and no output lock of ours.
  runtime_.slots.close();
  if (!session->options.jobs_from_makefile) session->options.jobs.reset();
  session->options.jobserver_auth.clear();
  session->options.sync_mutex.clear();
  publish_makeflags(session->evaluator);
}

void Translation::lower(Session& session) {
  runtime_.stats.begin("resolve rules");
  lowering_ = std::make_unique<Lowering>(session, options_);
  const Survey& survey = lowering_->survey;
  const NodeMap<Decision>& decisions = lowering_->decisions;
  runtime_.stats.begin("lower");
  choose_roles(*lowering_);
  keep_learned_order(*lowering_);
  choose_handovers(*lowering_, find_hazards(survey, decisions, session.database.modes));
  find_unusual_goals(*lowering_);
  const Observations& observations = runtime_.observer.observations();
  depfiles_ = find_compiler_depfiles(survey, decisions, session.database, observations);
  const NodeMap<Output> outputs = choose_outputs(survey, decisions, observations);
  settings_.save_environment(session.database, runtime_.environment);
  settings_.save_names(runtime_.environment);
  settings_.save_directory(runtime_.invocation.directory, runtime_.environment);
  history_ = std::make_unique<CommandHistory>(layout_, session.database.variables);
  plan_ = std::make_unique<Plan>(
      plan_edges(*lowering_, outputs, depfiles_, layout_, settings_, *history_));
  trim_plan(*plan_, layout_);
  makefile_rules_ = observe_makefile_rules(session);
}

Verdict Translation::write(OldParts old_parts) {
  runtime_.stats.begin("write manifest");
  const std::string manifest = render_manifest(*plan_, layout_, settings_, program_path());
  const std::string deps_log = render_deps_log(plan_->logged);
  Watch watch = start_watch();
  watch.deps_log = DepsLogSeal::of(deps_log);

  StateWriter state(layout_, settings_);
  // From here on, whatever stops us leaves a tree that the check translates again.
  remove_file(layout_.watch());
  remove_first_release_files(layout_);
  layout_.disable_build_log();
  let_ninja_go_on(layout_);
  state.write(layout_.settings(settings_.id()), settings_.format());
  write_parts(state);
  if (options_.compdb) write_compile_database(*lowering_, settings_.environment);
  runtime_.stats.begin("write snapshot");
  state.write(layout_.snapshot(), render_snapshot());
  runtime_.stats.begin("write manifest");
  // Under sudo, Ninja may have made itself a new log.
  if (!is_writable(layout_.deps_log())) remove_file(layout_.deps_log());
  const bool log_changed = update_file(layout_.deps_log(), deps_log);
  const bool manifest_changed = state.write(layout_.manifest(), manifest);
  if (old_parts == OldParts::remove) state.remove_leftovers();
  watch.observations.insert(watch.observations.begin(), Stage{state.facts()});
  watch.save(layout_, settings_);
  return log_changed || manifest_changed ? Verdict::reload : Verdict::go_on;
}

void Translation::write_parts(StateWriter& state) const {
  state.write(layout_.prologue(), plan_->prologue);
  state.write(layout_.recipes(), plan_->recipes.finish());
  const Parts& parts = plan_->parts;
  for (const auto& [path, text] : parts.scripts()) state.write(path, text);
  for (const std::string& stamp : history_->save()) state.note_time(stamp);
  for (const auto* links : {&parts.links(), &parts.single_use_links()}) {
    for (const auto& [path, target] : *links) state.link(path, target);
  }
}

Watch Translation::start_watch() {
  const Database& database = lowering_->session.database;
  Watch watch{.observations = runtime_.observer.take_observations(),
              .secondary_files = lowering_->secondary_files,
              .peer_targets = lowering_->peer_targets,
              .reads_pwd = database.variables.use_of(Name("PWD")) == GlobalVariables::Use::value,
              .pwd = std::string(runtime_.environment.get("PWD")),
              .remakes = makefile_rules_.always_run,
              .after_restart = database.modes.read_restarts && runtime_.invocation.restarts > 0};
  if (watch.remakes) {
    // The rules of the makefiles run anyway, and decide for themselves what the times mean.
    for (Stage& stage : watch.observations) {
      std::erase_if(stage.files,
                    [](const FileFact& fact) { return fact.kind == FileFact::Kind::time; });
    }
  }
  for (const Node* node : lowering_->survey.order) {
    if (const Name depfile = depfiles_[*node]) {
      watch.depfiles.push_back(hash_bytes(file_part(depfile.text())));
    }
  }
  std::sort(watch.depfiles.begin(), watch.depfiles.end());
  for (const auto& [path, target] : plan_->parts.links()) watch.links.push_back({path, target});
  return watch;
}

NameLists Translation::known_names() const {
  NameLists names{.made_files = list_made_files(lowering_->survey, lowering_->decisions)};
  for (const Edge& edge : plan_->edges) {
    for (const Name output : edge.outputs) {
      if (!layout_.is_internal(output.text())) names.targets.add(output.text());
    }
  }
  const GlobalVariables& variables = lowering_->session.database.variables;
  for (const Name name : variables.names()) {
    if (variables.use_of(name) != GlobalVariables::Use::none && is_identifier(name.text())) {
      names.variables.add(name.text());
    }
  }
  return names;
}

// A fallback edge has a record of its own. The other calls to the executor need all of the rules.
bool Translation::needs_database() const {
  const auto is_goal_or_late = [](const Edge& edge) {
    return edge.call && edge.call != EdgeCall::Kind::job && edge.call != EdgeCall::Kind::make;
  };
  const auto has_rule = [](const Goal& goal) {
    return goal.node->marks.target || goal.node->recipe != nullptr;
  };
  const std::vector<Goal>& makefiles = lowering_->session.makefile_goals();
  return !lowering_->unusual_goals.empty() || options_.track_commands ||
         std::any_of(plan_->edges.begin(), plan_->edges.end(), is_goal_or_late) ||
         std::any_of(makefiles.begin(), makefiles.end(), has_rule);
}

std::string Translation::render_snapshot() {
  Session& session = lowering_->session;
  RecordWriter writer;
  GoalLists goals{.settled = makefile_rules_.settled,
                  .unusual = lowering_->unusual_goals,
                  .changed_commands = plan_->changed_commands};
  for (const Node* node : lowering_->survey.order) {
    if (!lowering_->decisions[*node].handed_over.empty()) goals.handed_over.push_back(node->name);
  }
  const bool has_database = needs_database();
  add_tree_info(writer,
                {runtime_.invocation.directory, program_path(), settings_.id(),
                 lowering_->reads_goals, has_database, lowering_->default_goal()},
                goals, known_names());
  if (has_database) add_evaluation(writer, session.database, {}, {});
  if (!plan_->jobs.empty()) add_job_variables(writer, session.database);
  Encoder encoder;
  for (const PlannedJob& job : plan_->jobs) {
    add_job(writer, encoder, job.key, job.members, job.goals, session.resolver.scopes());
  }
  return writer.finish(program_identity());
}

}  // namespace mk2ninja

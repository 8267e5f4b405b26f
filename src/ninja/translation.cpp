#include "mk2ninja/ninja/translation.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/deps_log.h"
#include "mk2ninja/ninja/manifest.h"
#include "mk2ninja/ninja/trim.h"
#include "mk2ninja/state/evaluation_record.h"
#include "mk2ninja/state/stored_job.h"

namespace mk2ninja {

Translation::Translation(Runtime& runtime, std::unique_ptr<Session>& session,
                         const TranslationOptions& options, Settings settings, int jobs)
    : runtime_(runtime),
      options_(options),
      settings_(std::move(settings)),
      layout_(options.output),
      program_(program_path()) {
  evaluate(session, jobs);
  runtime.stats.begin("resolve rules");
  lowering_ = std::make_unique<Lowering>(*session, options);
  runtime.stats.begin("lower");
  choose_roles(*lowering_);
  adopt_depfiles(*lowering_);
  choose_handovers(*lowering_);
  find_unusual_goals(*lowering_);
  settings_.save_environment(session->database, runtime.environment);
  history_ = std::make_unique<CommandHistory>(layout_, session->database.variables);
  plan_ = std::make_unique<Plan>(plan_edges(*lowering_, layout_, settings_, *history_));
  trim_plan(*plan_, layout_);
  runtime.observer.end_replay();
}

void Translation::evaluate(std::unique_ptr<Session>& session, int jobs) {
  settle_makefiles(runtime_, session, [&](Session& each) {
    runtime_.stats.begin("read makefiles");
    if (runtime_.invocation.restarts > 0) runtime_.observer.end_replay();
    runtime_.observer.start_recording();
    read_everything(each.evaluator, runtime_.invocation);
    if (!each.options.jobs) each.options.jobs = jobs;
  });
  session->builder().remove_intermediates();
  // Native edges run beside no jobserver of ours.
  runtime_.slots.close();
  session->options.jobs.reset();
  session->options.jobserver_auth.clear();
  publish_makeflags(session->evaluator);
}

bool Translation::names_own_directory(std::string_view manifest) const {
  // Quoting changes some characters, so we look for the part before the first of them.
  std::string_view directory = runtime_.invocation.directory;
  directory = directory.substr(0, directory.find_first_of(" $:'\"\\"));
  const auto names_it = [&](std::string_view text) {
    for (std::size_t at = 0; (at = text.find(directory, at)) != kNotFound; ++at) {
      if (!text.substr(at).starts_with(program_)) return true;
    }
    return false;
  };
  const auto& scripts = plan_->parts.scripts();
  return names_it(manifest) || std::any_of(scripts.begin(), scripts.end(),
                                           [&](const auto& each) { return names_it(each.second); });
}

// A fallback edge has a record of its own. The other calls to the executor need all of the rules.
bool Translation::needs_database() const {
  const auto is_goal_or_late = [](const Edge& edge) {
    return edge.calls_executor && !edge.command.starts_with("job ") &&
           !edge.command.starts_with("make ");
  };
  const auto has_rule = [](const Goal& goal) {
    return goal.node->marks.target || goal.node->recipe != nullptr;
  };
  const std::vector<Goal>& makefiles = lowering_->session.makefile_goals();
  return !lowering_->unusual_goals.empty() ||
         std::any_of(plan_->edges.begin(), plan_->edges.end(), is_goal_or_late) ||
         std::any_of(makefiles.begin(), makefiles.end(), has_rule);
}

void Translation::write(Caller caller) {
  runtime_.stats.begin("write manifest");
  if (needs_database()) {
    add_evaluation(snapshot_, lowering_->session.database, runtime_.observer.observations(), {});
  }
  Watch watch = Watch::of(*lowering_);
  const bool settles = !watch.always && !plan_->final_files.empty();
  const std::string manifest = render_manifest(*plan_, layout_, settings_, program_, settles);
  watch.manifest = hash_bytes(manifest);
  // No timestamp tells that a tree has been copied, and this one would build into its old place.
  watch.always |= names_own_directory(manifest);
  const auto shows_in_manifest = [&manifest](const auto& each) {
    return each.second && !each.second->empty() && contains(manifest, *each.second);
  };
  const bool is_private =
      std::any_of(settings_.environment.begin(), settings_.environment.end(), shows_in_manifest);

  layout_.create();
  const Descriptor lock = lock_file(layout_.file("lock"));
  const bool state_was_lost =
      !entry_exists(layout_.checked()) || !entry_exists(layout_.file(".ninja_deps"));
  const bool changed = MappedFile(layout_.manifest()).bytes() != manifest;
  const bool reloads = caller == Caller::user || changed || state_was_lost || !watch.always;
  // From here on, whatever stops us leaves a tree that Ninja will check.
  if (reloads) remove_file(layout_.checked());
  write_parts(watch);
  if (options_.compdb) write_compile_database();
  runtime_.stats.begin("write snapshot");
  replace_file(layout_.snapshot(), render_snapshot(watch), Access::owner_only);
  runtime_.stats.begin("write manifest");
  if (reloads) replace_file(layout_.file(".ninja_deps"), render_deps_log(*plan_, *lowering_));
  if (changed) {
    replace_file(layout_.manifest(), manifest, is_private ? Access::owner_only : Access::shared,
                 layout_.folder());
  }
  remove_leftovers(watch);
  touch_file(layout_.settled());
  if (reloads) {
    watch.settle(layout_, program_);
  } else {
    watch.write_inputs(layout_, program_);
  }
}

void Translation::write_parts(Watch& watch) {
  // With no log, Ninja judges by the times of the files alone, exactly as make does.
  make_link("/dev/null", layout_.file(".ninja_log"));
  watch.own_files = history_->save();
  watch.own_files.push_back(layout_.settings(settings_.id()));
  update_file(watch.own_files.back(), settings_.format(), Access::owner_only);
  for (const auto& [path, text] : plan_->parts.scripts()) {
    update_file(path, text, Access::owner_only);
    watch.own_files.push_back(path);
  }
  for (const std::string& path : plan_->parts.old_files()) {
    touch_file(path, 1);
    watch.own_files.push_back(path);
  }
  for (const auto& [path, target] : plan_->parts.links()) {
    make_link(target, path);
    watch.own_files.push_back(path);
  }
  watch.own_files.push_back(layout_.snapshot());
  if (!plan_->logged.empty()) watch.own_files.push_back(layout_.file(".ninja_deps"));
  if (options_.compdb) watch.own_files.emplace_back(kCompileDatabase);
}

std::string Translation::render_snapshot(const Watch& watch) {
  Session& session = lowering_->session;
  const TreeInfo info{runtime_.invocation.directory, program_, settings_.id(),
                      lowering_->call_use.any(), !plan_->logged.empty()};
  add_watch(snapshot_, info, watch);
  if (!plan_->jobs.empty()) add_job_variables(snapshot_, session.database);
  Encoder encoder;
  for (const PlannedJob& job : plan_->jobs) {
    add_job(snapshot_, encoder, job.key, job.members, job.goals, session.resolver.scopes());
  }
  return snapshot_.finish(program_identity());
}

void Translation::write_compile_database() {
  CompileDatabase database;
  bool recursive = false;
  for (const Node* node : lowering_->survey.order) {
    const Decision& decision = lowering_->decisions[*node];
    for (const CompileCommand& compile : decision.compiles) {
      database.add(runtime_.invocation.directory, compile, !decision.foreseen.obstacle.empty());
    }
    recursive |= decision.foreseen.recursive;
  }
  // Sub-makes add their entries as builds reach them.
  database.merge_into(std::string(kCompileDatabase), std::string(kStateFolder),
                      recursive ? std::optional<std::string_view>("/") : std::nullopt);
}

void Translation::remove_leftovers(const Watch& watch) const {
  const std::set<std::string> kept(watch.own_files.begin(), watch.own_files.end());
  for (const std::string& folder : {layout_.folder(), layout_.parts()}) {
    const Listing listing(folder.c_str());
    for (const Listing::Entry& entry : listing.entries()) {
      const std::string path = join_path(folder, entry.name);
      const bool is_abandoned =
          (entry.name.starts_with("new-") || entry.name.starts_with("started-")) &&
          stamp_of(path).modified < file_clock() - 3600 * kSecond;
      if (is_abandoned || ((folder != layout_.folder() || entry.name.starts_with("settings-")) &&
                           !kept.contains(path))) {
        remove_file(path);
      }
    }
  }
}

}  // namespace mk2ninja

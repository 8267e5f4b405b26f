#include "state_writer.h"

#include "../lower/lower.h"
#include "../lower/roles.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "mk2ninja/ninja/saved_call.h"
#include "mk2ninja/ninja/tree_snapshot.h"

namespace mk2ninja {
namespace {

/// A fallback edge has a record of its own. The other calls to the executor need all of the rules.
bool needs_database(const Session& session, const Lowering& lowering) {
  const auto needs_rules = [](const Edge& edge) {
    return edge.call && edge.call != EdgeCall::Kind::job && edge.call != EdgeCall::Kind::make;
  };
  const auto has_rule = [](const Goal& goal) {
    return goal.node->marks.target || goal.node->recipe != nullptr;
  };
  const std::vector<Edge>& edges = lowering.plan.edges;
  const std::vector<Goal>& makefiles = session.makefile_goals();
  return !lowering.analysis.different_as_goals.empty() || std::ranges::any_of(edges, needs_rules) ||
         std::ranges::any_of(makefiles, has_rule);
}

GoalLists list_goals(const Lowering& lowering) {
  const Analysis& analysis = lowering.analysis;
  GoalLists goals{.made_with_makefiles = lowering.makefile_rules.made,
                  .different_as_goals = analysis.different_as_goals,
                  .changed_commands = lowering.plan.changed_commands};
  for (const Node* node : analysis.survey.order) {
    if (analysis.handovers.has(*node)) goals.handed_over.push_back(node->name);
  }
  return goals;
}

NameLists list_names(const GlobalVariables& variables, const Lowering& lowering,
                     const Layout& layout) {
  NameLists names{.made_files =
                      list_made_files(lowering.analysis.survey, lowering.analysis.recipes)};
  for (const Edge& edge : lowering.plan.edges) {
    for (const Name output : edge.outputs) {
      if (!layout.is_internal(output.text())) names.targets.add(output.text());
    }
  }
  for (const Name name : variables.names()) {
    if (variables.use_of(name) != GlobalVariables::Use::none && is_identifier(name.text())) {
      names.variables.add(name.text());
    }
  }
  return names;
}

void add_jobs(RecordWriter& writer, Session& session, const std::vector<PlannedJob>& jobs) {
  if (!jobs.empty()) add_job_variables(writer, session.database);
  Encoder encoder;
  for (const PlannedJob& job : jobs) {
    // The stamp is a prerequisite only in the stored job, and not in our own graph.
    std::vector<Prerequisite>& prerequisites = job.members.front()->prerequisites;
    const Defer take_stamp_off(
        [&prerequisites, count = prerequisites.size()] { prerequisites.resize(count); });
    if (job.change_stamp) {
      prerequisites.push_back(
          {.node = &session.resolver.graph().node(job.change_stamp), .hidden = true});
    }
    add_job(writer, encoder, job.key, job.members, job.goals, session.resolver.scopes());
  }
}

}  // namespace

StateWriter::StateWriter(const Layout& layout, const Settings& settings)
    : layout_(layout), settings_(settings) {
  layout.create();
  lock_ = lock_file(layout.lock());
}

bool StateWriter::write(const std::string& path, std::string_view bytes) {
  const bool changed = update_file(path, bytes, settings_.visibility_of(bytes), layout_.folder());
  const Stamp stamp = stamp_of(path);
  facts_.push_back(FileFact::of_content(path, stamp, hash_bytes(bytes), stamp.is_recent()));
  kept_.insert(path);
  return changed;
}

void StateWriter::write_sealed(const std::string& path, std::string bytes) {
  write(path, settings_.secrets().seal(std::move(bytes)));
}

std::optional<std::string> StateWriter::write_settings(const std::string& id,
                                                       const Environment& environment) {
  const Secrets secrets = settings_.secrets();
  const std::string file = secrets_file_for(current_directory(), layout_, environment);
  Settings stored = settings_;
  std::optional<std::string> trouble;
  try {
    save_secrets(secrets, file);
    // After a build under sudo, the next one must still find the owner's file.
    const bool keeps_owners = is_root() && state_of(stored.secrets_file.c_str()).owner != 0;
    if (!keeps_owners) stored.secrets_file = secrets.empty() ? "" : file;
  } catch (const Error& error) {
    Strings names;
    for (const auto& [name, value] : secrets.values()) names.push_back(name);
    trouble = concat(error.what(), "; ninja will need ", join(names, ", "), " in its environment");
  }
  write(layout_.settings(id), stored.format());
  return trouble;
}

void StateWriter::write_stamp(const std::string& path, Time time) {
  if (const int error = touch_file(path, time)) fail_to("write", path, error);
  facts_.push_back(FileFact::of_time(path, stamp_of(path)));
  kept_.insert(path);
}

void StateWriter::link(const std::string& path, const std::string& target) {
  make_link(target, path);
  kept_.insert(path);
}

void StateWriter::remove_leftovers() const {
  for (const std::string& folder : {layout_.folder(), layout_.parts()}) {
    for (const std::string& name : names_in(folder)) {
      const std::string path = join_path(folder, name);
      const bool is_outdated =
          (folder != layout_.folder() || name.starts_with("settings-")) && !kept_.contains(path);
      const bool is_abandoned = (name.starts_with("new-") || name.starts_with("done-")) &&
                                stamp_of(path).modified < file_clock() - kDay;
      if (is_outdated || is_abandoned) remove_file(path);
    }
  }
}

std::string render_snapshot(Session& session, const TranslationOptions& options,
                            const Lowering& lowering) {
  const TreeInfo info{.directory = session.setup.invocation.directory,
                      .program = program_path(),
                      .settings_id = lowering.settings.id(),
                      .makefiles_read_goals = lowering.analysis.makefiles_read_goals,
                      .has_database = options.track_commands || options.longest_first ||
                                      session.context.reuse.wants_cache() ||
                                      needs_database(session, lowering),
                      .default_goal = lowering.analysis.default_goal};
  RecordWriter writer;
  TreeSnapshot::write(writer, info, list_goals(lowering),
                      list_names(session.database.variables, lowering, Layout(options.output)));
  if (info.has_database) add_evaluation(writer, session.database, {}, {});
  add_jobs(writer, session, lowering.plan.jobs);
  return writer.finish(program_identity());
}

}  // namespace mk2ninja

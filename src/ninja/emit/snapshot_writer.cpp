#include "mk2ninja/ninja/emit/snapshot_writer.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/exec/session.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "mk2ninja/ninja/lower/roles.h"
#include "mk2ninja/ninja/tree_snapshot.h"
#include "mk2ninja/os/system.h"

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
  return !lowering.analysis.different_as_goals.empty() ||
         std::any_of(edges.begin(), edges.end(), needs_rules) ||
         std::any_of(makefiles.begin(), makefiles.end(), has_rule);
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

std::string render_snapshot(Session& session, const TranslationOptions& options,
                            const Lowering& lowering) {
  const TreeInfo info{.directory = session.setup.invocation.directory,
                      .program = program_path(),
                      .settings_id = lowering.settings.id(),
                      .makefiles_read_goals = lowering.analysis.makefiles_read_goals,
                      .has_database = options.track_commands || needs_database(session, lowering),
                      .default_goal = lowering.analysis.default_goal};
  RecordWriter writer;
  TreeSnapshot::write(writer, info, list_goals(lowering),
                      list_names(session.database.variables, lowering, Layout(options.output)));
  if (info.has_database) add_evaluation(writer, session.database, {}, {});
  add_jobs(writer, session, lowering.plan.jobs);
  return writer.finish(program_identity());
}

}  // namespace mk2ninja

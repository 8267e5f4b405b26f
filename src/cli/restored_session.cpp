#include "restored_session.h"

#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/snapshot/snapshot.h"
#include "mk2ninja/ninja/command_history.h"

namespace mk2ninja {

namespace {

/// Makes these the goals, as if they had been given to make.
void set_goals(Session& session, const Strings& goals) {
  session.options.goals = goals;
  define_global(session.evaluator, session.evaluator.names.goals, join(goals, " "), Origin::builtin,
                Flavor::simple);
}

ExitCode read_and_build(EdgeRun& run, const Strings& goals) {
  Runtime& runtime = run.runtime;
  if (!goals.empty()) runtime.options.goals = goals;
  run.share_jobs(runtime.options);
  read_until_makefiles_are_current(runtime, run.program.session);
  return run.program.session->build_goals();
}

void note_other_commands(EdgeRun& run) {
  auto& others = run.program.retain<OtherCommands>(run.tree.layout());
  run.runtime.before_recipe = [&others, &program = run.program](
                                  const Node& node, const ExpandedRecipe& recipe,
                                  const EnvironmentChanges& environment) {
    const Hash exported = hash_environment(environment, program.session->database.variables);
    others.note_run(node.name, hash_commands(recipe, exported));
  };
}

}  // namespace

Session& restore_makefiles(EdgeRun& run) {
  Session& session = run.program.new_session();
  restore_database(run.tree.snapshot().reader(), {}, session.database);
  replay_makeflags(session.evaluator);
  return session;
}

Session& restore_session(EdgeRun& run) {
  Session& session = restore_makefiles(run);
  run.share_jobs(session.options);
  session.prepare();
  Graph& graph = session.resolver.graph();
  const GoalLists lists = run.tree.snapshot().goal_lists();
  for (const Name name : lists.made_with_makefiles) session.builder().assume_done(graph.node(name));
  for (const auto& [target, stamp] : lists.changed_commands) {
    graph.node(target).links.push_back({.node = &graph.node(stamp), .hidden = true});
    session.builder().assume_done(graph.node(stamp));
  }
  return session;
}

ExitCode run_goals(EdgeRun& run, const Strings& goals) {
  if (!goals.empty() && run.tree.snapshot().info().makefiles_read_goals) {
    return read_and_build(run, goals);
  }
  Session& session = restore_session(run);
  if (!goals.empty()) set_goals(session, goals);
  return session.build_goals();
}

ExitCode run_call(EdgeRun& run, const Strings& words) {
  Runtime& runtime = run.runtime;
  Strings operands{"--"};
  operands.insert(operands.end(), words.begin(), words.end());
  MakeOptions given;
  parse_options(operands, OptionSource::command_line, given);
  Strings& assignments = runtime.options.assignments;
  assignments.insert(assignments.end(), given.assignments.begin(), given.assignments.end());
  note_secrets_among(given.assignments);
  const Strings new_variables = run.new_variables();
  for (const std::string& name : new_variables) {
    runtime.environment.set(name, run.tree.live_environment().get(name));
  }
  if (!new_variables.empty() || !given.assignments.empty()) {
    // The compile database describes the saved configuration.
    TreeSettings settings = runtime.tree;
    settings.compile_database.clear();
    runtime.adopt(std::move(settings));
    if (run.program.command_line.translation.track_commands) note_other_commands(run);
  }
  run.take_all_slots();
  return read_and_build(run, given.goals);
}

}  // namespace mk2ninja

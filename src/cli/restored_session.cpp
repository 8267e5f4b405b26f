#include "restored_session.h"

#include "mk2ninja/eval/assignment.h"
#include "mk2ninja/state/evaluation_record.h"

namespace mk2ninja {

namespace {

/// Makes these the goals, as if they had been given to make.
void set_goals(Session& session, const Strings& goals) {
  session.options.goals = goals;
  define_global(session.evaluator, session.evaluator.names.goals, join(goals, " "), Origin::builtin,
                Flavor::simple);
}

ExitCode read_and_build(Program& program, TranslatedTree& tree, const Strings& goals) {
  Runtime& runtime = program.runtime;
  if (!goals.empty()) runtime.options.goals = goals;
  tree.share_jobs(runtime.options);
  read_until_makefiles_are_current(runtime, program.session);
  return program.session->build_goals();
}

}  // namespace

Session& restore_session(Program& program, TranslatedTree& tree) {
  Session& session = program.new_session();
  restore_database(tree.reader(), {}, session.database);
  replay_makeflags(session.evaluator);
  tree.share_jobs(session.options);
  session.prepare();
  Graph& graph = session.resolver.graph();
  const GoalLists lists = stored_goal_lists(tree.reader());
  for (const Name name : lists.settled) session.builder().assume_done(graph.node(name));
  for (const auto& [target, stamp] : lists.changed_commands) {
    graph.node(target).links.push_back({.node = &graph.node(stamp), .hidden = true});
    session.builder().assume_done(graph.node(stamp));
  }
  return session;
}

ExitCode run_goals(Program& program, TranslatedTree& tree, const Strings& goals) {
  if (!goals.empty() && tree.info().depends_on_goals) return read_and_build(program, tree, goals);
  Session& session = restore_session(program, tree);
  if (!goals.empty()) set_goals(session, goals);
  return session.build_goals();
}

ExitCode run_call(Program& program, TranslatedTree& tree, const Strings& words) {
  Runtime& runtime = program.runtime;
  Strings operands{"--"};
  operands.insert(operands.end(), words.begin(), words.end());
  MakeOptions given;
  parse_options(operands, OptionSource::command_line, given);
  Strings& assignments = runtime.options.assignments;
  assignments.insert(assignments.end(), given.assignments.begin(), given.assignments.end());
  if (tree.apply_new_variables() || !given.assignments.empty()) {
    // The compile database describes the saved configuration.
    TreeSettings settings = runtime.tree;
    settings.compile_database.clear();
    runtime.adopt(std::move(settings));
  }
  tree.take_all_slots();
  return read_and_build(program, tree, given.goals);
}

}  // namespace mk2ninja

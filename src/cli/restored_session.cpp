#include "restored_session.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/eval/assignment.h"
#include "mk2ninja/state/evaluation_record.h"

namespace mk2ninja {

namespace {

/// Walks as make would, which gives each node its parent, until it comes to `wanted`.
Node* walk_to(Session& session, Node& start, Node* parent, Name wanted, NodeMap<char>& seen) {
  Node& node = session.resolver.reach(start, parent);
  if (node.name == wanted) return &node;
  if (std::exchange(seen[node], 1) != 0) return nullptr;
  for (const Link& link : node.links) {
    if (Node* found = walk_to(session, *link.node, &node, wanted, seen)) return found;
  }
  return nullptr;
}

/// Marks the prerequisites as up to date. Those that have no edge of their own are left to be made.
void assume_prerequisites_done(Session& session, Node& node, NodeMap<char>& seen) {
  for (const Link& link : node.links) {
    Node& prerequisite = session.resolver.reach(*link.node, &node);
    if (std::exchange(seen[prerequisite], 1) != 0) continue;
    const bool is_missing_intermediate =
        prerequisite.is_made_on_demand() && !entry_exists(prerequisite.path.str());
    if (is_missing_intermediate || prerequisite.owner != nullptr ||
        prerequisite.path != prerequisite.name || as_archive_member(prerequisite.name.text())) {
      assume_prerequisites_done(session, prerequisite, seen);
    } else {
      session.builder().assume_done(prerequisite);
    }
  }
}

/// Makes these the goals, as if they had been given to make.
void set_goals(Session& session, const Strings& goals) {
  session.options.goals = goals;
  define_global(session.evaluator, session.evaluator.names.goals, join(goals, " "), Origin::builtin,
                Flavor::simple);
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

ExitCode run_goals(Program& program, TranslatedTree& tree, const Strings& goals,
                   Makefiles makefiles) {
  Runtime& runtime = program.runtime;
  if (makefiles == Makefiles::read_anew || tree.destination() ||
      (!goals.empty() && tree.info().depends_on_call)) {
    if (!goals.empty()) runtime.options.goals = goals;
    tree.share_jobs(runtime.options);
    settle_makefiles(runtime, program.session);
    return program.session->build_goals();
  }
  Session& session = restore_session(program, tree);
  if (!goals.empty()) set_goals(session, goals);
  return session.build_goals();
}

std::optional<ExitCode> build_for_unusual_goals(Program& program, TranslatedTree& tree,
                                                const std::string& target) {
  const Strings goals = tree.goals();
  if (goals.empty()) return std::nullopt;
  const std::vector<Name> unusual = stored_goal_lists(tree.reader()).unusual;
  if (std::none_of(goals.begin(), goals.end(), [&](const std::string& goal) {
        return has(unusual, Name::find(without_dot_slash(goal)));
      })) {
    return std::nullopt;
  }
  Session& session = restore_session(program, tree);
  set_goals(session, goals);
  NodeMap<char> walked;
  for (const Name goal : goals_of(session.evaluator)) {
    Node* node =
        walk_to(session, session.resolver.graph().node(goal), nullptr, Name(target), walked);
    if (node == nullptr) continue;
    NodeMap<char> seen;
    session.resolver.add_links_of_siblings(*node);
    assume_prerequisites_done(session, *node, seen);
    return session.build({node}, false);
  }
  return std::nullopt;
}

}  // namespace mk2ninja

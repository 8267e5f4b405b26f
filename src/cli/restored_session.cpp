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

/// Apart from those that have no edge of their own.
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

}  // namespace

Session& restore_session(Program& program, TranslatedTree& tree) {
  Session& session = program.new_session();
  Observations observations;
  CheckResult result;
  if (tree.info().has_unwatched_depfiles) {
    observations = stored_observations(tree.reader());
    result = check(observations, {.tolerates_depfiles = true});
  }
  if (result.holds()) {
    restore_database(tree.reader(), result, session.database);
    replay_makeflags(session.evaluator);
  } else {
    program.runtime.observer.set_replay(replay_of_everything(observations));
    read_everything(session.evaluator, program.runtime.invocation);
    program.runtime.observer.end_replay();
  }
  tree.share_jobs(session.options);
  session.prepare();
  for (const Name name : stored_goal_lists(tree.reader()).settled) {
    session.builder().assume_done(session.resolver.graph().node(name));
  }
  return session;
}

void set_goals(Session& session, const Strings& goals) {
  session.options.goals = goals;
  define_global(session.evaluator, session.evaluator.names.goals, join(goals, " "), Origin::builtin,
                Flavor::simple);
}

std::optional<ExitCode> build_for_unusual_goals(Program& program, TranslatedTree& tree,
                                                const std::string& target) {
  const Strings goals = tree.ninja() ? tree.ninja()->goals() : Strings{};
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

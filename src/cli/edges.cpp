// The fallback edges, and the way into every edge that calls us.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/upgrade.h"
#include "mk2ninja/state/stored_job.h"
#include "whole_call.h"

namespace mk2ninja {

namespace {

/// An earlier recipe may have removed the snapshot, or replaced this program.
void open_or_regenerate(Program& program, TranslatedTree& tree) {
  const std::string problem = tree.open();
  if (problem.empty()) return;
  tree.announce_regeneration(problem);
  tree.translate_again({}, Translation::OldParts::keep);
  program.retained.emplace_back(std::move(program.session));
  if (!tree.open().empty()) throw Damaged();
}

ExitCode run_job(Program& program, TranslatedTree& tree, const std::string& key, bool recursive) {
  if (recursive && tree.knows_ninjas_call()) program.edge_output->show_at_once();
  if (tree.replay_or_begin(program.call, {"job", key})) return ExitCode::success;
  Session& session = program.new_session();
  const std::vector<Node*> goals =
      restore_job(tree.reader(), key, session.evaluator, session.resolver);
  replay_makeflags(session.evaluator);
  if (recursive) {
    tree.share_jobs(session.options);
    program.runtime.slots.name_after(key);
  }
  session.prepare();
  return session.build(goals, false);
}

/// Several goals are one make run, in their order. The first of their edges does it for all.
ExitCode run_goal_edge(Program& program, TranslatedTree& tree, const Strings& own_goals) {
  const bool has_all_goals = tree.hands_over_all_goals();
  if (has_all_goals && tree.goals().size() > 1) {
    return make_whole_call(program, tree, Makefiles::restore_if_possible);
  }
  if (has_all_goals || own_goals.empty()) tree.take_all_slots();
  if (tree.replay_or_begin(program.call, {"goal", join(own_goals, " ")})) return ExitCode::success;
  return run_goals(program, tree, own_goals);
}

ExitCode run_shared_goal_edge(Program& program, TranslatedTree& tree) {
  const std::vector<Name> handed_over = stored_goal_lists(tree.reader()).handed_over;
  Strings goals = tree.goals();
  std::erase_if(goals, [&](const std::string& goal) {
    return !has(handed_over, Name::find(normalize_path(goal)));
  });
  if (goals.empty()) {
    throw Error("cannot tell which file Ninja was asked for; build it with mk2ninja --run");
  }
  return run_goal_edge(program, tree, goals);
}

/// `chain` is the target, and then those above it that matter to it.
ExitCode run_late_target(Program& program, TranslatedTree& tree, const Strings& chain) {
  if (entry_exists(chain.front())) return ExitCode::success;
  Session& session = restore_session(program, tree);
  Node* parent = nullptr;
  for (auto name = chain.rbegin(); name + 1 != chain.rend(); ++name) {
    Node& node = session.resolver.graph().add_unlisted(Name(*name));
    node.parent = std::exchange(parent, &node);
  }
  return session.build(
      {&session.resolver.reach(session.resolver.graph().node(Name(chain.front())), parent)}, false);
}

ExitCode run_fallback(Program& program, TranslatedTree& tree, const EdgeCall& call) {
  const Strings& words = call.arguments;
  open_or_regenerate(program, tree);
  tree.apply_destination();
  switch (call.kind) {
    case EdgeCall::Kind::goal:
      return run_goal_edge(program, tree, words);
    case EdgeCall::Kind::asked:
      return run_shared_goal_edge(program, tree);
    case EdgeCall::Kind::late:
      return run_late_target(program, tree, words);
    case EdgeCall::Kind::unusual:
      return build_for_unusual_goals(program, tree, words.front()).value_or(ExitCode::out_of_date);
    default:
      const auto built =
          words.size() > 1 ? build_for_unusual_goals(program, tree, words.back()) : std::nullopt;
      return built ? *built
                   : run_job(program, tree, words.front(), call.kind == EdgeCall::Kind::make);
  }
}

}  // namespace

ExitCode run_edge(Program& program, const Strings& words) {
  const auto [origin, call] = EdgeCall::parse(words);
  const Layout layout(origin.manifest);
  if (call.kind == EdgeCall::Kind::check) {
    TranslatedTree tree(program, origin, call.arguments);
    return check_tree(program, tree);
  }
  if (call.kind == EdgeCall::Kind::settle) {
    remove_first_release_files(layout);
    return ExitCode::success;
  }
  if (is_whole_call_made(layout)) return ExitCode::success;
  try {
    TranslatedTree tree(program, origin, std::nullopt);
    return run_fallback(program, tree, call);
  } catch (const Damaged&) {
    remove_file(layout.watch());
    throw Error(concat(layout.snapshot(), " is damaged; the next ninja run rebuilds it"));
  }
}

}  // namespace mk2ninja

// The fallback edges, and the way into every edge that calls us.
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

ExitCode run_goal_edge(Program& program, TranslatedTree& tree, const Strings& goals) {
  if (goals.empty() || goals == tree.goals()) tree.take_all_slots();
  if (tree.replay_or_begin(program.call, {"goal", join(goals, " ")})) return ExitCode::success;
  return run_goals(program, tree, goals);
}

/// Beside another goal, or under another name, such a file would have got a stand-in's edge.
ExitCode run_shared_goal_edge(Program& program, TranslatedTree& tree) {
  if (tree.goals().empty()) {
    throw Error("cannot tell which file Ninja was asked for; build it with mk2ninja --run --saved");
  }
  return run_goal_edge(program, tree, tree.goals());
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

Display::Place place_display(EdgeOutput& output, const EdgeCall& call) {
  if (output.is_direct()) return Display::Place::own_console;
  if (call.kind != EdgeCall::Kind::make) return Display::Place::one_edge;
  return output.show_at_once() ? Display::Place::shared_console : Display::Place::own_console;
}

ExitCode run_fallback(Program& program, TranslatedTree& tree, const EdgeCall& call) {
  const Strings& words = call.arguments;
  if (call.kind == EdgeCall::Kind::call) {
    tree.open();  // It can do without.
  } else {
    open_or_regenerate(program, tree);
  }
  tree.start_display(place_display(*program.edge_output, call));
  switch (call.kind) {
    case EdgeCall::Kind::call:
      return run_call(program, tree, words);
    case EdgeCall::Kind::goal:
      return run_goal_edge(program, tree, words);
    case EdgeCall::Kind::asked:
      return run_shared_goal_edge(program, tree);
    case EdgeCall::Kind::late:
      return run_late_target(program, tree, words);
    default:
      return run_job(program, tree, words.front(), call.kind == EdgeCall::Kind::make);
  }
}

}  // namespace

ExitCode run_edge(Program& program, const Strings& words) {
  const auto [origin, call] = EdgeCall::parse(words);
  const Layout layout(origin.manifest);
  if (call.kind == EdgeCall::Kind::check) return check_tree(program, origin, call.arguments);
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

// The fallback edges, and the way into every edge that calls us.
#include "edge_run.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "mk2ninja/ninja/run/reload.h"

namespace mk2ninja {

namespace {

/// An earlier recipe may have removed the snapshot, or replaced this program.
void open_or_regenerate(EdgeRun& run) {
  const std::optional<Staleness> staleness = run.open_tree();
  if (!staleness) return;
  announce_regeneration(run, *staleness);
  translate_again(run, {}, OldParts::keep);
  run.program.retain_session();
  if (run.open_tree()) throw Damaged();
}

ExitCode run_job(EdgeRun& run, const std::string& key, bool runs_make) {
  if (run.replay_or_begin(run.program.call, {"job", key})) return ExitCode::success;
  Session& session = run.program.new_session();
  const std::vector<Node*> goals =
      restore_job(run.tree.snapshot().reader(), key, session.evaluator, session.resolver);
  replay_makeflags(session.evaluator);
  if (runs_make) {
    run.share_jobs(session.options);
    run.runtime.slots.name_after(key);
  }
  session.prepare();
  return session.build(goals, IdleGoals::pass_over);
}

ExitCode run_goal_edge(EdgeRun& run, const Strings& goals) {
  if (goals.empty() || goals == run.typed_goals()) run.take_all_slots();
  if (run.replay_or_begin(run.program.call, {"goal", join(goals, " ")})) return ExitCode::success;
  return run_goals(run, goals);
}

/// Many rarely wanted files share this edge, so only Ninja's command line tells which one is meant.
/// That has just one goal here. With more, the check would have put a stand-in in place.
ExitCode run_shared_goal_edge(EdgeRun& run) {
  if (run.typed_goals().empty()) {
    throw Error("cannot tell which file Ninja was asked for; build it with mk2ninja --run --saved");
  }
  return run_goal_edge(run, run.typed_goals());
}

/// Builds a file that had no rule at translation. `chain` is that target, and then those above it
/// from which it inherits variables. Its parent is always among them, for make's error message.
ExitCode run_searched_target(EdgeRun& run, const Strings& chain) {
  if (entry_exists(chain.front())) return ExitCode::success;
  Session& session = restore_session(run);
  Node* parent = nullptr;
  for (auto name = chain.rbegin(); name + 1 != chain.rend(); ++name) {
    Node& node = session.resolver.graph().add_unlisted(Name(*name));
    node.parent = std::exchange(parent, &node);
  }
  Node& target = session.resolver.reach(session.resolver.graph().node(Name(chain.front())), parent);
  return session.build({&target}, IdleGoals::pass_over);
}

Display::Destination destination_of(EdgeOutput& output, const EdgeCall& call) {
  if (output.is_direct()) return Display::Destination::own_console;
  if (call.kind != EdgeCall::Kind::make) return Display::Destination::collected;
  return output.show_at_once() ? Display::Destination::shared_console
                               : Display::Destination::own_console;
}

ExitCode run_fallback(EdgeRun& run, const EdgeCall& call) {
  const Strings& words = call.arguments;
  if (call.kind == EdgeCall::Kind::call) {
    run.open_tree();  // Such a call can do without the snapshot.
  } else {
    open_or_regenerate(run);
  }
  run.start_display(destination_of(*run.program.edge_output, call));
  switch (call.kind) {
    case EdgeCall::Kind::call:
      return run_call(run, words);
    case EdgeCall::Kind::goal:
      return run_goal_edge(run, words);
    case EdgeCall::Kind::asked:
      return run_shared_goal_edge(run);
    case EdgeCall::Kind::search:
      return run_searched_target(run, words);
    default:
      return run_job(run, words.front(), call.kind == EdgeCall::Kind::make);
  }
}

}  // namespace

ExitCode run_edge(Program& program, const Strings& words) {
  const auto [origin, call] = EdgeCall::parse(words);
  const Layout layout(origin.manifest);
  if (call.kind == EdgeCall::Kind::check) return check_tree(program, origin, call.arguments);
  if (call.kind == EdgeCall::Kind::retired) {
    remove_first_release_files(layout);
    return ExitCode::success;
  }
  if (is_whole_call_made(layout)) return ExitCode::success;
  try {
    return run_fallback(EdgeRun::begin(program, origin, std::nullopt), call);
  } catch (const Damaged&) {
    remove_file(layout.watch());
    throw Error(concat(layout.snapshot(), " is damaged; the next ninja run rebuilds it"));
  }
}

}  // namespace mk2ninja

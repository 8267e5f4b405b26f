// The fallback edges, and the way into every edge that calls us.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/state/stored_job.h"
#include "restored_session.h"

namespace mk2ninja {

namespace {

/// The check has not run if the tree was copied with all its times.
void open_or_regenerate(Program& program, TranslatedTree& tree) {
  const std::string problem = tree.open(false);
  if (problem.empty()) return;
  tree.translate_again(problem, {});
  program.retained.emplace_back(std::move(program.session));
  if (!tree.open(false).empty()) throw Damaged();
}

ExitCode run_job(Program& program, TranslatedTree& tree, const std::string& key, bool recursive) {
  Session& session = program.new_session();
  const std::vector<Node*> goals =
      restore_job(tree.reader(), key, session.evaluator, session.resolver);
  replay_makeflags(session.evaluator);
  if (recursive) {
    tree.share_jobs(session.options);
    if (tree.ninja()) tree.ninja()->share_output();
  }
  session.prepare();
  return session.build(goals, false);
}

ExitCode run_goals(Program& program, TranslatedTree& tree, const Strings& goals) {
  Runtime& runtime = program.runtime;
  if (tree.destination() || (!goals.empty() && tree.info().depends_on_call)) {
    if (!goals.empty()) runtime.options.goals = goals;
    tree.share_jobs(runtime.options);
    settle_makefiles(runtime, program.session);
    return program.session->build_goals();
  }
  Session& session = restore_session(program, tree);
  if (!goals.empty()) set_goals(session, goals);
  return session.build_goals();
}

/// Several goals are one make run, in their order. The first of their edges does it for all.
ExitCode run_goal_edge(Program& program, TranslatedTree& tree, const Strings& own_goals) {
  const std::optional<NinjaProcess>& ninja = tree.ninja();
  const bool has_all_goals = tree.hands_over_all_goals();
  if (has_all_goals || own_goals.empty()) tree.take_all_slots();
  if (!ninja || ninja->goals().size() < 2 || !has_all_goals) {
    return run_goals(program, tree, own_goals);
  }
  const std::string marker = tree.layout().file("last-goals");
  if (read_file(marker).text == tree.run_id()) return ExitCode::success;
  replace_file(marker, tree.run_id());
  return run_goals(program, tree, ninja->goals());
}

ExitCode run_shared_goal_edge(Program& program, TranslatedTree& tree) {
  const std::vector<Name> handed_over = stored_goal_lists(tree.reader()).handed_over;
  Strings goals = tree.ninja() ? tree.ninja()->goals() : Strings{};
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

}  // namespace

ExitCode run_edge(Program& program, const Strings& words) {
  constexpr std::ptrdiff_t kFixedWords = 4;  // --edge MANIFEST SETTINGS KIND
  if (std::ssize(words) < kFixedWords) throw Error("--edge is for the commands in a manifest");
  const std::string& kind = words[3];
  Strings rest(words.begin() + kFixedWords, words.end());
  for (std::string& word : rest) word = unescape_line_breaks(word);
  TranslatedTree tree(program, words[1], words[2],
                      kind == "check" ? std::optional(rest) : std::nullopt);
  if (kind == "check") return check_tree(program, tree);
  if (kind == "settle") return settle_tree(tree);
  try {
    open_or_regenerate(program, tree);
    if (tree.destination()) {
      program.runtime.environment.set("DESTDIR", tree.destination().value_or(""));
    }
    if (kind == "goal") return run_goal_edge(program, tree, rest);
    if (kind == "asked") return run_shared_goal_edge(program, tree);
    if (kind == "late" && !rest.empty()) return run_late_target(program, tree, rest);
    if (kind == "unusual" && rest.size() == 1) {
      return build_for_unusual_goals(program, tree, rest.front()).value_or(ExitCode::out_of_date);
    }
    if ((kind == "job" || kind == "make") && !rest.empty()) {
      const auto built =
          rest.size() > 1 ? build_for_unusual_goals(program, tree, rest.back()) : std::nullopt;
      return built ? *built : run_job(program, tree, rest.front(), kind == "make");
    }
  } catch (const Damaged&) {
    remove_file(tree.layout().checked());
    throw Error(concat(tree.layout().snapshot(), " is damaged; the next ninja run rebuilds it"));
  }
  throw Error(concat("unknown kind of edge '", kind, "'; run mk2ninja again"));
}

}  // namespace mk2ninja

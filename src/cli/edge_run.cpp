#include "edge_run.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/make/eval/assignment.h"
#include "mk2ninja/make/snapshot/stored_job.h"
#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/emit/manifest.h"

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
  if (!goals.empty()) runtime.setup.options.goals = goals;
  run.share_jobs(runtime.setup.options);
  read_until_makefiles_are_current(runtime.context, runtime.setup, run.program.session);
  return run.program.session->build_goals();
}

// The fallback edges, and the way into every edge that calls us.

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

EdgeRun& EdgeRun::begin(Program& program, const EdgeOrigin& origin,
                        const std::optional<Strings>& arguments) {
  return program.retain<EdgeRun>(program,
                                 TranslatedTree(origin, arguments, program.runtime.environment));
}

EdgeRun::EdgeRun(Program& program, TranslatedTree translated)
    : program(program), runtime(program.runtime), tree(std::move(translated)) {
  // Ninja itself may be running under a jobserver.
  MakeOptions outer;
  parse_options(split_flags(runtime.environment.get("MAKEFLAGS")), OptionSource::environment,
                outer);
  tree.settings().restore_environment(runtime.environment);
  program.command_line = parse_saved_call(tree.settings().arguments);
  saved_jobs_ = program.enter_tree();
  runtime.reuse.disable_unless_default_goals(asks_for_default_goals());
  runtime.setup.goals_take_turns = ninja_ && ninja_->call.goals_take_turns();
  if (!ninja_ || !ninja_->call.jobs) runtime.slots.join(outer.jobserver_auth);
}

bool EdgeRun::asks_for_default_goals() const {
  return ninja_ && asks_for_default_goal(ninja_->call.goals, tree.default_goal());
}

std::optional<Staleness> EdgeRun::open_tree() {
  if (tree.is_open()) return std::nullopt;
  std::optional<Staleness> staleness = tree.open();
  runtime.reuse.disable_unless_default_goals(asks_for_default_goals());
  return staleness;
}

TreeFacts EdgeRun::tree_facts() const {
  TreeFacts facts{tree.layout(), tree.layout().is_read_only(), !new_variables().empty(),
                  has_file_as_input(),
                  runtime.reuse.wants_cache() || runtime.setup.tree.longest_first};
  if (!tree.is_open()) return facts;
  facts.info = tree.snapshot().info();
  if (ninja_ && ninja_->call.goals.empty()) return facts;
  facts.targets = tree.snapshot().targets();
  facts.goals = tree.snapshot().goal_lists();
  return facts;
}

void EdgeRun::start_display(Display::Destination destination) {
  const Strings given = ninja_ ? ninja_->call.assignments : Strings{};
  const Strings added = new_variables();
  for (const std::string_view name : guess::verbosity_variables()) {
    // It may be that only a sub-make reads the variable.
    const bool is_new = has(added, name) || tree.settings().was_unset(name);
    if (has(given, concat(name, "=1")) || (is_new && tree.live_environment().get(name) == "1")) {
      return;
    }
  }
  runtime.display.start(destination, {.shows_commands = ninja_ && ninja_->call.is_verbose,
                                      .has_named_goals = ninja_ && !asks_for_default_goals(),
                                      .hides_status = ninja_ && ninja_->call.is_quiet});
}

bool EdgeRun::replay_or_begin(std::optional<MakeStep>& call, Strings words) {
  if (runtime.reuse.disabled_because() != MissReason::none) return false;
  const std::string label = words.back().empty() ? "make" : words.back();
  words.insert(words.end(),
               {tree.layout().manifest(), tree.settings_id(), join(typed_goals(), " "),
                std::to_string(job_budget()), ninja_ && ninja_->call.keeps_going ? "-k" : "",
                runtime.slots.is_serial() ? "" : "jobserver", runtime.display.describe()});
  call.emplace(runtime.reuse, runtime.observer, label, words, runtime.environment);
  if (call->replay_or_begin(/*may_replay=*/true)) return true;
  runtime.reuse.journal.note_state_file(tree.layout().snapshot());
  return false;
}

int EdgeRun::job_budget() const {
  const std::optional<int> jobs = ninja_ && ninja_->call.jobs ? ninja_->call.jobs : saved_jobs_;
  return jobs ? *jobs : default_job_count();
}

void EdgeRun::share_jobs(MakeOptions& options) {
  if (!options.jobs_from_makefile) options.jobs = job_budget();
  if (!ninja_) return;
  if (ninja_->call.keeps_going) options.keep_going = {true, true};
  if (options.jobs > 1 && !program.leads_build && runtime.slots.is_serial()) {
    runtime.slots.borrow_slots([ninja = *ninja_] { return ninja.running_commands(); },
                               tree.layout().slots(), options.jobs.value_or(1));
  }
}

void announce_regeneration(EdgeRun& run, const Staleness& staleness) {
  run.runtime.console.message(
      concat("regenerating ", run.tree.layout().manifest(), ": ", staleness));
}

ReloadDecision translate_again(EdgeRun& run, Replay replay, OldParts old_parts) {
  Program& program = run.program;
  TranslatedTree& tree = run.tree;
  refuse_foreign_manifest(tree.layout().manifest());
  run.runtime.observer.disk_changes();
  run.runtime.observer.set_replay(std::move(replay));
  auto& translation = program.retain<Translation>(
      translate_makefiles(run.runtime.context, run.runtime.setup, program.session,
                          program.command_line.translation, tree.settings(), run.job_budget()));
  tree.close();
  const Settings& used = translation.settings();
  // In the middle of a build, the other edges cannot do without the files.
  if (old_parts == OldParts::remove && tree.note_new_variables(used, run.saved_assignments())) {
    return ReloadDecision::reload;
  }
  tree.adopt(used);
  const ReloadDecision decision = write_translation(translation, old_parts);
  if (old_parts == OldParts::remove) tell_of_changed_commands(translation);
  return decision;
}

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
    graph.node(target).prerequisites.push_back({.node = &graph.node(stamp), .hidden = true});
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
  append(operands, words);
  MakeOptions given;
  parse_options(operands, OptionSource::command_line, given);
  Strings& assignments = runtime.setup.options.assignments;
  append(assignments, given.assignments);
  note_secrets_among(given.assignments);
  const Strings new_variables = run.new_variables();
  for (const std::string& name : new_variables) {
    runtime.environment.set(name, run.tree.live_environment().get(name));
  }
  if (!new_variables.empty() || !given.assignments.empty()) {
    // The compile database describes the saved configuration.
    TreeSettings settings = runtime.setup.tree;
    settings.compile_database.clear();
    settings.track_commands = false;  // As at the top, it is the next bare call that catches up.
    runtime.adopt(std::move(settings));
    if (run.program.command_line.translation.track_commands) {
      runtime.events.add(run.program.retain<OtherCommands>(run.tree.layout()));
    }
  }
  run.take_all_slots();
  return read_and_build(run, given.goals);
}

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

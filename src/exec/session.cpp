#include "mk2ninja/exec/session.h"

#include <cerrno>

#include "mk2ninja/base/limits.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/make/snapshot/snapshot.h"

namespace mk2ninja {

namespace {

/// Make does not try to remake such a makefile, since it would do so on every restart, for ever.
bool is_always_remade(const Database& database, Name name) {
  if (database.marks(name).phony) return true;
  const Target* target = database.find_target(name);
  if (target == nullptr || !target->double_colon) return false;
  return std::any_of(target->rules.begin(), target->rules.end(), [](const Rule& rule) {
    const Clause& clause = *rule.clauses.front();
    return rule.recipe != nullptr && clause.prerequisites.empty() && clause.deferred.empty();
  });
}

/// Under `-O`, what reading prints comes out in one piece too.
void read_with_output_held(Session& session, const std::function<void(Session&)>& read) {
  Runtime& runtime = session.runtime;
  if (session.options.output_sync.empty()) return read(session);
  runtime.sync.configure(session.options, runtime.temporary_directory());
  const OutputSync::Held held = runtime.sync.hold();
  const Defer flush([&] { runtime.sync.flush(held, runtime.console); });
  const ScopedValue capture(runtime.console.capture(), held.capture());
  try {
    read(session);
  } catch (const Error& error) {
    runtime.console.report(error);
    throw Stop{};
  }
}

/// Such options ask for work that a record would skip, or depend on more than it knows.
bool rules_out_reuse(const MakeOptions& options) {
  return options.always_make || options.only_pretends() || options.print_database ||
         options.check_symlink_times || options.debugs() || options.trace ||
         !options.shuffle.empty() || has(options.makefiles, "-");
}

bool asks_for_makes_output(const MakeOptions& options) {
  return options.just_print || options.touch || options.print_database || options.debugs() ||
         options.trace || !is_one_of(options.output_sync, {"", "none"});
}

Pretence pretence_of(const MakeOptions& options) {
  return {options.just_print, options.question, options.touch};
}

}  // namespace

void update_directory_messages(Runtime& runtime, const MakeOptions& options) {
  const bool by_default =
      !options.silent.is_on() && (runtime.level > 0 || !options.directories.empty());
  runtime.console.announce_directory(
      options.print_directory.value.value_or(by_default) ? runtime.invocation.directory : "");
}

Session::Session(Runtime& runtime)
    : runtime(runtime),
      options(runtime.options),
      evaluator(database, options, runtime.observer, runtime.environment, runtime.level),
      resolver(evaluator) {
  if (runtime.tree.ordered && !runtime.audit.is_on()) resolver.add_implied_order();
  evaluator.on_new_options = [this] { update_directory_messages(this->runtime, options); };
}

std::string Session::cache_key() const {
  std::string key = concat(runtime.invocation.directory, "\n", runtime.invocation.make_command,
                           "\n", format_flags(options), "\n", std::to_string(runtime.level), " ",
                           std::to_string(runtime.invocation.restarts));
  for (const Strings* list :
       {&options.makefiles, &options.evals, &options.assignments, &options.goals}) {
    key += concat("\n", std::to_string(list->size()), " ", join(*list, std::string_view("\0", 1)));
  }
  return key;
}

void Session::read() {
  // Makefiles can see the names of the jobserver and of the output lock, so a snapshot is of no use
  // if those differ from one run to the next.
  const bool repeatable = !runtime.invocation.standard_input &&
                          Jobserver::is_lasting(options.jobserver_auth) &&
                          options.sync_mutex.empty();
  if (runtime.tree.state_folder.empty() || !repeatable || options.print_database ||
      runtime.audit.is_on()) {
    runtime.stats.begin("read makefiles");
    return read_everything(evaluator, runtime.invocation);
  }
  runtime.stats.begin("check snapshot");
  EvaluationCache cache(runtime.tree.cache_folder(), cache_key());
  if (cache.restore(evaluator, runtime.effects)) {
    return replay_makeflags(evaluator);
  }
  runtime.stats.begin("read makefiles");
  runtime.observer.start_recording();
  read_everything(evaluator, runtime.invocation);
  runtime.observer.end_replay();
  runtime.stats.begin("write snapshot");
  const Observations observations = runtime.observer.take_observations();
  if (!runtime.observer.has_read_a_stream()) cache.store(evaluator, observations);
}

void Session::prepare() {
  finish_reading(evaluator);
  if (options.shuffle == "none") options.shuffle.clear();
  runtime.slots.configure(options, runtime.console, runtime.temporary_directory());
  runtime.sync.configure(options, runtime.temporary_directory());
  if (asks_for_makes_output(options)) runtime.display.stop();
  if (runtime.sync.announces_each_piece()) runtime.console.leave_directory();
  update_directory_messages(runtime, options);
  publish_makeflags(evaluator);
  limit_reuse();
}

void Session::limit_reuse() {
  Reuse& reuse = runtime.reuse;
  if (runtime.goals_may_be_default) reuse.disable_unless_default_goals(builds_default_goal());
  if (rules_out_reuse(options)) reuse.disable_because(MissReason::option_forbids);
  if (runtime.sync.mode() != OutputSync::Mode::none) reuse.journal.note({MissReason::held_output});
}

const LearnedOrder& Session::learned_order() {
  if (learned_order_) return *learned_order_;
  if (runtime.tree.state_folder.empty() || runtime.audit.is_on()) return learned_order_.emplace();
  return learned_order_.emplace(runtime.observer, runtime.tree.state_folder,
                                runtime.invocation.directory);
}

std::string Session::default_goal() const {
  const Variable* variable = database.variables.peek(evaluator.names.default_goal);
  return variable != nullptr ? std::string(trim(variable->value)) : "";
}

void Session::choose_makefile_goals() {
  for (const Makefile& makefile : database.makefiles) {
    if (is_always_remade(database, makefile.name)) {
      if (makefile.error == 0 || makefile.optional) continue;
      runtime.console.warn(makefile.included_at,
                           concat(makefile.name.text(), ": ", error_text(makefile.error)));
      throw Stop{};
    }
    Node& written = resolver.graph().node(makefile.name);
    const bool nothing_precedes = makefile_goals_.empty();
    if (nothing_precedes && (makefile.error == 0 || makefile.optional)) {
      // Most makefiles, and nearly all depfiles, have no rule. They need not even be looked at.
      const Node& node = resolver.reach(written, nullptr);
      if (node.recipe == nullptr && node.prerequisites.empty() && makefile.error == 0) continue;
    }
    const bool is_goal = has(options.goals, makefile.name.text());
    makefile_goals_.push_back(
        {.node = &written,
         .pretence = is_goal ? pretence_of(options) : Pretence{},
         .always_make = options.always_make && runtime.invocation.restarts == 0,
         .makefile = &makefile});
  }
}

bool Session::remake_makefiles() {
  runtime.stats.begin("remake makefiles");
  if (debug_topics(options).basic) runtime.console.print("Updating makefiles....");
  builder().assume_times(runtime.invocation.restarts == 0);
  choose_makefile_goals();

  std::vector<Time> before;
  before.reserve(makefile_goals_.size());
  for (const Goal& goal : makefile_goals_) {
    runtime.reuse.journal.note_compared(goal.makefile->name);
    before.push_back(
        goal.makefile->error == ENOENT ? kMissing : builder().times().on_disk(goal.makefile->name));
  }
  const std::uint32_t generation = runtime.observer.directories().generation();
  Outcome outcome = Outcome::success;
  {
    // A sub-make that remakes a makefile must really do so, and must not find -n in MAKEFLAGS.
    const ScopedValue just_print(options.just_print, false);
    const ScopedValue question(options.question, false);
    const ScopedValue touch(options.touch, false);
    publish_makeflags(evaluator);
    outcome = builder().update(makefile_goals_);
  }
  publish_makeflags(evaluator);
  if (outcome == Outcome::failure) report_unmade_makefiles();
  if (generation == runtime.observer.directories().generation()) return false;
  for (std::size_t i = 0; i < makefile_goals_.size(); ++i) {
    const Goal& goal = makefile_goals_[i];
    if (!builder().was_remade(*goal.node) || builder().outcome_of(*goal.node) != Outcome::success ||
        goal.pretence.any()) {
      continue;
    }
    if (const Time now = builder().times().on_disk(goal.node->name);
        now != before[i] && now != kMissing) {
      return true;
    }
  }
  return false;
}

void Session::report_unmade_makefiles() {
  for (const Goal& goal : makefile_goals_) {
    if (builder().is_stopped() || goal.is_optional() ||
        builder().outcome_of(*goal.node) != Outcome::failure) {
      continue;
    }
    runtime.console.warn(goal.makefile->included_at,
                         concat("Failed to remake makefile '", goal.node->name.text(), "'."));
  }
  throw Stop{};
}

ExitCode Session::build_goals() {
  std::vector<Node*> targets;
  for (const Name name : goals_of(evaluator)) targets.push_back(&resolver.graph().node(name));
  if (targets.empty()) fail_without_goal(evaluator);
  Shuffler(evaluator).shuffle_goals(targets);
  return build(targets, IdleGoals::report);
}

ExitCode Session::build(const std::vector<Node*>& targets, IdleGoals idle_goals) {
  runtime.stats.begin("build");
  if (debug_topics(options).basic) runtime.console.print("Updating goal targets....");
  if (runtime.invocation.restarts > 0) builder().assume_times(true);
  runtime.audit.begin_goals(targets);
  const bool reports_idleness = idle_goals == IdleGoals::report && !runtime.display.is_on();
  for (Node* node : targets) {
    goals_.push_back({node, pretence_of(options), options.always_make, reports_idleness});
  }
  const std::size_t step = runtime.goals_take_turns ? 1 : goals_.size();
  Outcome outcome = Outcome::success;
  for (std::size_t at = 0; at < goals_.size() && (at == 0 || !builder().is_stopped()); at += step) {
    outcome = std::max(outcome, builder().update(std::span(goals_).subspan(at, step)));
  }
  if (outcome == Outcome::failure) return ExitCode::failure;
  return outcome == Outcome::out_of_date ? ExitCode::out_of_date : ExitCode::success;
}

bool Session::may_be_made(const std::string& path) {
  const Name name = Name::find(path);
  const Node* node = resolver.graph().find(name);
  const Target* target = database.find_target(name);
  const bool has_recipe = (node != nullptr && node->recipe != nullptr) ||
                          (target != nullptr && target->recipe() != nullptr);
  // A sub-make cannot see what those beside it make.
  const bool is_elsewhere =
      runtime.level > 0 && path.starts_with("../") && is_named_by_makefile_nearby(path);
  return (has_recipe && !database.marks(name).phony) || is_elsewhere ||
         (runtime.is_made_by_caller && runtime.is_made_by_caller(path));
}

void Session::wind_down() {
  if (builder_) {
    builder_->wait_for_jobs();
    runtime.race_hint.give(runtime.console,
                           [this](const std::string& path) { return may_be_made(path); });
    builder_->remove_intermediates();
  }
  runtime.audit.end_make(database, resolver.graph(),
                         database.modes.not_parallel || options.jobs == 1);
}

void read_until_makefiles_are_current(Runtime& runtime, std::unique_ptr<Session>& session,
                                      const std::function<void(Session&)>& read) {
  while (true) {
    session.reset();
    session = std::make_unique<Session>(runtime);
    if (debug_topics(session->options).basic) runtime.console.print("Reading makefiles...");
    runtime.audit.begin_reading(parent_directory(runtime.tree.state_folder),
                                runtime.invocation.directory);
    read_with_output_held(*session, read);
    runtime.audit.end_reading();
    session->prepare();
    if (!session->remake_makefiles()) return;
    session->wind_down();
    if (++runtime.invocation.restarts > kMaxRestarts) {
      throw Error(concat("the makefiles were remade ", std::to_string(kMaxRestarts),
                         " times and still change"));
    }
    if (debug_topics(session->options).basic) {
      runtime.console.print(
          concat("Re-executing[", std::to_string(runtime.invocation.restarts), "]"));
    }
  }
}

}  // namespace mk2ninja

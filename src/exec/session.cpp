#include "mk2ninja/exec/session.h"

#include <cerrno>

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/facts/state_folder.h"
#include "mk2ninja/make/snapshot/snapshot.h"

namespace mk2ninja {

namespace {

/// Make does not try to remake such a makefile, since it would do so on every restart, for ever.
bool is_always_remade(const Database& database, Name name) {
  if (database.marks(name).phony) return true;
  const Target* target = database.find_target(name);
  if (target == nullptr || !target->double_colon) return false;
  return std::ranges::any_of(target->rules, [](const Rule& rule) {
    const Clause& clause = *rule.clauses.front();
    return rule.recipe != nullptr && clause.prerequisites.empty() && clause.deferred.empty();
  });
}

/// Such options ask for work that a record would skip, or depend on more than it knows.
bool rules_out_reuse(const MakeOptions& options) {
  return options.always_make || options.only_pretends() || options.print_database ||
         options.check_symlink_times || options.debugs() || options.trace ||
         !options.shuffle.empty() || has(options.makefiles, "-");
}

Pretence pretence_of(const MakeOptions& options) {
  return {options.just_print, options.question, options.touch};
}

}  // namespace

void update_directory_messages(Console& console, const MakeSetup& setup,
                               const MakeOptions& options) {
  const bool by_default =
      !options.silent.is_on() && (setup.level > 0 || !options.directories.empty());
  console.announce_directory(
      options.print_directory.value.value_or(by_default) ? setup.invocation.directory : "");
}

Session::Session(const BuildContext& context, MakeSetup& setup)
    : context(context),
      setup(setup),
      options(setup.options),
      evaluator(database, options, context.observer, context.environment, setup.level),
      resolver(evaluator) {
  if (setup.tree.ordered && !setup.is_reference_run) resolver.add_implied_order();
  evaluator.on_new_options = [this] {
    update_directory_messages(this->context.console, this->setup, options);
  };
}

std::string Session::cache_key() const {
  std::string key = concat(setup.invocation.directory, "\n", setup.invocation.make_command, "\n",
                           format_flags(options), "\n", std::to_string(setup.level), " ",
                           std::to_string(setup.invocation.restarts));
  for (const Strings* list :
       {&options.makefiles, &options.evals, &options.assignments, &options.goals}) {
    key += concat("\n", std::to_string(list->size()), " ", join(*list, std::string_view("\0", 1)));
  }
  return key;
}

void Session::read() {
  // Makefiles can see the names of the jobserver and of the output lock, so a snapshot is of no use
  // if those differ from one run to the next.
  const bool repeatable = !setup.invocation.standard_input &&
                          Jobserver::is_lasting(options.jobserver_auth) &&
                          options.sync_mutex.empty();
  if (setup.tree.state_folder.empty() || !repeatable || options.print_database ||
      setup.is_reference_run) {
    context.events.begin_phase("read makefiles");
    return read_everything(evaluator, setup.invocation);
  }
  context.events.begin_phase("check snapshot");
  EvaluationCache cache(snapshot_folder_in(setup.tree.state_folder), cache_key());
  if (cache.restore(evaluator, context.observer.effects())) {
    return replay_makeflags(evaluator);
  }
  context.events.begin_phase("read makefiles");
  context.observer.start_recording();
  read_everything(evaluator, setup.invocation);
  context.observer.end_replay();
  context.events.begin_phase("write snapshot");
  const Observations observations = context.observer.take_observations();
  if (!context.observer.has_read_a_stream()) cache.store(evaluator, observations);
}

void Session::prepare() {
  finish_reading(evaluator);
  if (options.shuffle == "none") options.shuffle.clear();
  context.slots.configure(options, context.console, temporary_directory(context.environment));
  context.events.tell(&BuildListener::session_prepared, *this);
  update_directory_messages(context.console, setup, options);
  publish_makeflags(evaluator);
  limit_reuse();
}

void Session::limit_reuse() {
  Reuse& reuse = context.reuse;
  if (setup.goals_may_be_default) reuse.disable_unless_default_goals(builds_default_goal());
  if (rules_out_reuse(options)) reuse.disable_because(MissReason::option_forbids);
}

std::string Session::default_goal() const {
  const Variable* variable = database.variables.peek(evaluator.names.default_goal);
  return variable != nullptr ? std::string(trim(variable->value)) : "";
}

void Session::choose_makefile_goals() {
  for (const Makefile& makefile : database.makefiles) {
    if (is_always_remade(database, makefile.name)) {
      if (makefile.error == 0 || makefile.optional) continue;
      context.console.warn(makefile.included_at,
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
    makefile_goals_.push_back({.node = &written,
                               .pretence = is_goal ? pretence_of(options) : Pretence{},
                               .always_make = options.always_make && setup.invocation.restarts == 0,
                               .makefile = &makefile});
  }
}

bool Session::remake_makefiles() {
  context.events.begin_phase("remake makefiles");
  context.events.tell(&BuildListener::remaking_makefiles_began);
  builder().assume_times(setup.invocation.restarts == 0);
  choose_makefile_goals();

  std::vector<Time> before;
  before.reserve(makefile_goals_.size());
  for (const Goal& goal : makefile_goals_) {
    context.reuse.journal.note_compared(goal.makefile->name);
    before.push_back(
        goal.makefile->error == ENOENT ? kMissing : builder().times().on_disk(goal.makefile->name));
  }
  const std::uint32_t generation = context.observer.directories().generation();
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
  if (generation == context.observer.directories().generation()) return false;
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
    context.console.warn(goal.makefile->included_at,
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
  context.events.begin_phase("build");

  if (setup.invocation.restarts > 0) builder().assume_times(true);
  context.events.tell(&BuildListener::goals_began, targets);
  const bool reports_idleness = idle_goals == IdleGoals::report && !context.console.is_brief();
  for (Node* node : targets) {
    goals_.push_back({node, pretence_of(options), options.always_make, reports_idleness});
  }
  const std::size_t step = setup.goals_take_turns ? 1 : goals_.size();
  Outcome outcome = Outcome::success;
  for (std::size_t at = 0; at < goals_.size() && (at == 0 || !builder().is_stopped()); at += step) {
    outcome = std::max(outcome, builder().update(std::span(goals_).subspan(at, step)));
  }
  if (outcome == Outcome::failure) return ExitCode::failure;
  return outcome == Outcome::out_of_date ? ExitCode::out_of_date : ExitCode::success;
}

void Session::note_volatile_variables() {
  Journal& journal = context.reuse.journal;
  if (!journal.wants_facts()) return;
  if (database.modes.listed_variables) journal.volatile_use().add_all();
  for (const Name name : database.variables.names()) {
    if (database.variables.use_of(name) != GlobalVariables::Use::none) {
      journal.volatile_use().add(name.text());
    }
  }
}

void Session::wind_down() {
  if (builder_) {
    builder_->wait_for_jobs();
    builder_->remove_intermediates();
  }
  note_volatile_variables();
  context.events.tell(&BuildListener::session_ended, *this);
}

void read_until_makefiles_are_current(const BuildContext& context, MakeSetup& setup,
                                      std::unique_ptr<Session>& session,
                                      const std::function<void(Session&)>& read) {
  while (true) {
    session.reset();
    session = std::make_unique<Session>(context, setup);
    context.events.tell(&BuildListener::reading_began, *session);
    read(*session);
    context.events.tell(&BuildListener::reading_ended, *session);
    session->prepare();
    if (!session->remake_makefiles()) return;
    session->wind_down();
    if (++setup.invocation.restarts > kMaxRestarts) {
      throw Error(concat("the makefiles were remade ", std::to_string(kMaxRestarts),
                         " times and still change"));
    }
  }
}

}  // namespace mk2ninja

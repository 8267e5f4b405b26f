#include "edge_run.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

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
  program.command_line = parse_command_line(tree.settings().arguments, Environment(), false);
  saved_jobs_ = program.enter_tree();
  runtime.reuse.ban_unless_default_goals(asks_for_default_goals());
  runtime.goals_take_turns = ninja_ && ninja_->call.goals_take_turns();
  if (!ninja_ || !ninja_->call.jobs) runtime.slots.join(outer.jobserver_auth);
}

bool EdgeRun::asks_for_default_goals() const {
  return ninja_ && asks_for_default_goal(ninja_->call.goals, tree.default_goal());
}

std::optional<Staleness> EdgeRun::open_tree() {
  if (tree.is_open()) return std::nullopt;
  std::optional<Staleness> staleness = tree.open();
  runtime.reuse.ban_unless_default_goals(asks_for_default_goals());
  return staleness;
}

void EdgeRun::start_display(Display::Place place) {
  const Strings given = ninja_ ? ninja_->call.assignments : Strings{};
  const Strings added = new_variables();
  for (const std::string_view name : guess::verbosity_variables()) {
    // It may be that only a sub-make reads the variable.
    const bool is_new = has(added, name) || tree.settings().was_unset(name);
    if (has(given, concat(name, "=1")) || (is_new && tree.live_environment().get(name) == "1")) {
      return;
    }
  }
  runtime.display.start(place, {.shows_commands = ninja_ && ninja_->call.is_verbose,
                                .has_named_goals = ninja_ && !asks_for_default_goals(),
                                .hides_status = ninja_ && ninja_->call.is_quiet});
}

bool EdgeRun::replay_or_begin(std::optional<MakeCall>& call, Strings words) {
  if (runtime.reuse.ban() != Reason::none) return false;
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
  if (options.jobs > 1 && !has_all_slots_ && runtime.slots.is_serial()) {
    runtime.slots.borrow_slots([ninja = *ninja_] { return ninja.running_commands(); },
                               tree.layout().slots(), options.jobs.value_or(1));
  }
}

}  // namespace mk2ninja

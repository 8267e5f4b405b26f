#include "mk2ninja/ninja/run/native_edge.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/recipe_effects.h"
#include "mk2ninja/exec/goal.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/os/own_files.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/step.h"

namespace mk2ninja {

namespace {

/// Ninja takes the status of a death by SIGINT for the user's own interrupt.
int status_for_ninja(const ExitStatus& status) {
  return status.signal != 0 || status.code == kSignalBase + kInterruptSignal ? 1 : status.code;
}

void delete_target(const std::string& target, Console& console) {
  if (!is_regular_file(target)) return;
  remove_file(target);
  console.warn(concat("*** Deleting file '", target, "'"));
}

ExitStatus wait_passing_on_signals(Step& step, int pid) {
  for (bool passed_on = false;; SignalWatch::wait({}, -1)) {
    if (step.has_ended_under_trace()) return step.wait();
    while (const std::optional<EndedChild> ended = reap_child()) {
      if (ended->pid == pid) return ended->status;
    }
    // The other signals go to the whole process group.
    if (SignalWatch::received() == kTerminateSignal && !std::exchange(passed_on, true)) {
      send_signal(pid, kTerminateSignal);
    }
  }
}

ExitStatus run_step(const RecipeCall& call, const RecipeCall::Step& command, Runtime& runtime,
                    FirstRuns& first_runs) {
  Step step(runtime.reuse, {command.arguments, runtime.environment.for_child({})},
            {.label = call.name, .may_fail = command.ignores_errors});
  if (const auto replayed = step.replay()) return replayed->status;
  const Started child = step.start();
  if (child.error != 0) {
    runtime.console.warn(concat(command.arguments.front(), ": ", error_text(child.error)));
    return {kCannotRun};
  }
  const ExitStatus status = wait_passing_on_signals(step, child.pid);
  step.finish_command(status, first_runs);
  return status;
}

void hint_at_race(const RecipeCall& call, const RecipeCall::Step& step, Runtime& runtime) {
  const std::string line = step.line();
  Strings own = RecipeEffects::of({{line}}).made_files();
  own.push_back(call.name);
  own.insert(own.end(), call.targets.begin(), call.targets.end());
  runtime.race_hint.suspect(line, own);
  runtime.race_hint.give(runtime.console, runtime.is_made_by_caller);
}

ExitStatus run_steps(const RecipeCall& call, Runtime& runtime, FirstRuns& first_runs) {
  for (const RecipeCall::Step& step : call.steps) {
    if (SignalWatch::received() != 0) return {.signal = SignalWatch::received()};
    const ExitStatus status = run_step(call, step, runtime, first_runs);
    if (status.succeeded()) continue;
    if (!step.place.empty() && !step.ignores_errors) {
      runtime.console.warn(concat("*** [", step.place, ": ", call.name, "] ", status.describe()));
    } else if (status.signal != 0) {
      runtime.console.warn(concat(step.arguments.front(), ": ", status.describe()));
    }
    if (step.ignores_errors) continue;
    if (status.signal == 0) hint_at_race(call, step, runtime);
    return status;
  }
  return {};
}

/// Skips the recipe as a whole if it can, since its commands may be quiet only together.
ExitStatus run_or_replay(const RecipeCall& call, Runtime& runtime) {
  Reuse& reuse = runtime.reuse;
  std::optional<MakeStep> whole;
  if (call.is_skippable) {
    const std::optional<NinjaProcess> ninja = NinjaProcess::find();
    reuse.use_state_folder(join_path(current_directory(), kStateFolder));
    reuse.disable_unless_default_goals(ninja &&
                                       asks_for_default_goal(ninja->call.goals, call.default_goal));
    if (call.steps.size() > 1) {
      whole.emplace(reuse, runtime.observer, call.name, Strings{call.encoded()},
                    runtime.environment);
    }
  }
  if (whole && whole->replay_or_begin(reuse.disabled_because() == MissReason::none)) return {};

  const Time before = stamp_of(call.name).modified;
  FirstRuns first_runs;
  const ExitStatus status = run_steps(call, runtime, first_runs);
  first_runs.recipe_ended(
      reuse, (call.is_forced && before != kMissing) || stamp_of(call.name).modified == before);
  if (whole) whole->finish(status.succeeded());
  return status;
}

/// Ninja deletes the depfile that it has read, and make still needs the original. The copy has only
/// the prerequisites of the first rule, since Ninja fails an edge whose depfile it cannot parse.
void copy_depfile(const RecipeCall& call) {
  const std::string text = replace_all(read_file(call.depfile).text, "\\\n", "");
  std::string_view rest = text;
  const std::string_view rule = take_line(rest);
  try {
    replace_file(call.depfile_copy, concat("x: ", rule.substr(rule.find(':') + 1), "\n"));
  } catch (const Error&) {
    // The next check reads the depfile itself.
  }
}

}  // namespace

int run_recipe(const RecipeCall& call, Runtime& runtime) {
  if (call.failed_with != 0) {
    hint_at_race(call, call.steps.front(), runtime);
    return status_for_ninja({call.failed_with});
  }
  const SignalWatch signals;
  std::vector<Time> before;
  before.reserve(call.targets.size());
  for (const std::string& target : call.targets) before.push_back(stamp_of(target).modified);

  for (const RecipeCall::Message& message : call.messages) {
    runtime.console.write(message.is_warning ? Stream::err : Stream::out, message.text);
  }
  const ExitStatus status = run_or_replay(call, runtime);
  const int interrupt = SignalWatch::received();
  if (interrupt != 0 || status.signal != 0 || (!status.succeeded() && call.deletes_on_error)) {
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (stamp_of(call.targets[i]).modified != before[i]) {
        delete_target(call.targets[i], runtime.console);
      }
    }
  }
  if (interrupt != 0) SignalWatch::die_of(interrupt);
  if (status.succeeded() && !call.depfile.empty()) copy_depfile(call);
  return status_for_ninja(status);
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/recipe_runner.h"

#include <csignal>

#include "mk2ninja/host/process.h"

namespace mk2ninja {

namespace {

/// Ninja takes the status of a death by SIGINT for the user's own interrupt.
int status_for_ninja(const ExitStatus& status) {
  return status.signal != 0 || status.code == kSignalBase + SIGINT ? 1 : status.code;
}

void delete_target(const std::string& target, Console& console) {
  if (!is_regular_file(target)) return;
  remove_file(target);
  console.warn(concat("*** Deleting file '", target, "'"));
}

ExitStatus run_step(const Launch& launch, Console& console) {
  const Started child = start_process(launch);
  if (child.error != 0) {
    console.warn(concat(launch.arguments.front(), ": ", error_text(child.error)));
    return {kCannotRun};
  }
  for (bool passed_on = false;; SignalWatch::wait(-1, -1)) {
    while (const std::optional<EndedChild> ended = reap_child()) {
      if (ended->pid == child.pid) return ended->status;
    }
    // The other signals go to the whole process group.
    if (SignalWatch::received() == SIGTERM && !std::exchange(passed_on, true)) {
      send_signal(child.pid, SIGTERM);
    }
  }
}

ExitStatus run_steps(const RecipeCall& call, const Environment& environment, Console& console) {
  Launch launch{.environment = environment.for_child({})};
  for (const RecipeCall::Step& step : call.steps) {
    if (SignalWatch::received() != 0) break;
    launch.arguments = step.arguments;
    const ExitStatus status = run_step(launch, console);
    if (status.signal != 0) {
      console.warn(concat(step.arguments.front(), ": ", status.describe()));
    }
    if (!status.succeeded() && !step.ignores_errors) return status;
  }
  return {};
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

int run_recipe(const RecipeCall& call, const Environment& environment, Console& console) {
  const SignalWatch signals;
  std::vector<Time> before;
  before.reserve(call.targets.size());
  for (const std::string& target : call.targets) before.push_back(stamp_of(target).modified);

  const ExitStatus status = run_steps(call, environment, console);
  const int interrupt = SignalWatch::received();
  if (interrupt != 0 || status.signal != 0 || (!status.succeeded() && call.deletes_on_error)) {
    for (std::size_t i = 0; i < before.size(); ++i) {
      if (stamp_of(call.targets[i]).modified != before[i]) delete_target(call.targets[i], console);
    }
  }
  if (interrupt != 0) SignalWatch::die_of(interrupt);
  if (status.succeeded() && !call.depfile.empty()) copy_depfile(call);
  return status_for_ninja(status);
}

}  // namespace mk2ninja

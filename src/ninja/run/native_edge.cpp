#include "mk2ninja/ninja/run/native_edge.h"

#include "mk2ninja/exec/job_runner.h"
#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/make/syntax/depfile.h"
#include "mk2ninja/ninja/run/ninja_process.h"
#include "mk2ninja/reuse/make_step.h"

namespace mk2ninja {
namespace {

/// Ninja takes the status of a death by SIGINT for the user's own interrupt.
int status_for_ninja(const ExitStatus& status) {
  return status.signal != 0 || status.code == kSignalBase + kInterruptSignal ? 1 : status.code;
}

std::unique_ptr<Job> job_for(const RecipeCall& call, const BuildContext& context) {
  const auto time_of = [&context](Name name) {
    return context.host.disk.stamp(name.c_str()).modified;
  };
  auto job = std::make_unique<Job>(Job{.name = Name(call.name),
                                       .reason = {RebuildReason::Kind::decided_by_ninja},
                                       .commands = call.steps,
                                       .output = std::make_unique<JobOutput>(context.console),
                                       .deletes_on_error = call.deletes_on_error});
  job->time_before = time_of(job->name);
  job->is_forced = call.is_forced && job->time_before != kMissing;
  for (const std::string& target : call.targets) {
    job->deletable.push_back({Name(target), time_of(Name(target))});
  }
  for (JobCommand& command : job->commands) {
    if (command.may_fail) command.place.clear();  // Ninja would show a line about the failure.
  }
  context.events.tell(&BuildListener::job_created, *job);
  return job;
}

ExitStatus run_job(const RecipeCall& call, const BuildContext& context) {
  ExitStatus status;
  std::unique_ptr<Job> job = job_for(call, context);
  job->on_end = [&status](const Job& ended) { status = ended.failure; };
  JobRunner runner(context);
  runner.run(std::move(job));
  runner.check_signals();
  return status;
}

/// The edge's shell has started a compiler without us, and that has failed.
ExitStatus tell_of_failure(const RecipeCall& call, const BuildContext& context) {
  const std::unique_ptr<Job> job = job_for(call, context);
  job->commands_begun = 1;
  job->outcome = Outcome::failure;
  job->failure = {call.failed_with};
  context.events.tell(&BuildListener::job_ended, *job);
  return job->failure;
}

/// Skips the recipe as a whole if it can, since its commands may undo each other's changes.
ExitStatus run_or_replay(const RecipeCall& call, const BuildContext& context) {
  Reuse& reuse = context.reuse;
  std::optional<MakeStep> whole;
  if (call.is_skippable) {
    const std::optional<NinjaProcess>& ninja = NinjaProcess::find();
    reuse.use_state_folder(join_path(current_directory(), kStateFolder));
    reuse.disable_unless_default_goals(ninja &&
                                       asks_for_default_goal(ninja->call.goals, call.default_goal));
    if (call.steps.size() > 1) {
      whole.emplace(reuse, context.observer, call.name, Strings{call.encoded()},
                    context.environment);
    }
  }
  if (whole && whole->replay_or_begin(reuse.disabled_because() == MissReason::none)) return {};
  const ExitStatus status = run_job(call, context);
  if (whole) whole->finish(status.succeeded());
  return status;
}

/// Ninja deletes the depfile that it has read, and make still needs the original. The copy has only
/// the prerequisites of the first rule, since Ninja fails an edge whose depfile it cannot parse.
void copy_depfile(const RecipeCall& call) {
  const std::string prerequisites = prerequisites_of_first_rule(read_file(call.depfile).text);
  try {
    replace_file(call.depfile_copy, concat("x: ", prerequisites, "\n"));
  } catch (const Error&) {
    // The next check reads the depfile itself.
  }
}

}  // namespace

int run_native_edge(const RecipeCall& call, const BuildContext& context) {
  if (call.failed_with != 0) return status_for_ninja(tell_of_failure(call, context));
  for (const RecipeCall::Message& message : call.messages) {
    context.console.write(message.is_warning ? Stream::err : Stream::out, message.text);
  }
  const ExitStatus status = run_or_replay(call, context);
  if (status.succeeded() && !call.depfile.empty()) copy_depfile(call);
  return status_for_ninja(status);
}

}  // namespace mk2ninja

#include "mk2ninja/exec/recipe_run.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/archive.h"

namespace mk2ninja {

void RecipeRun::start() {
  job_->started_at = context_.host.clock.monotonic();
  context_.events.tell(&BuildListener::job_started, *job_);
  advance();
}

void RecipeRun::advance() {
  Job& job = *job_;
  while (!has_ended_) {
    if (job.commands_begun == job.commands.size()) return end(Outcome::success);
    const JobCommand& command = job.commands[job.commands_begun++];
    if (job.pretence.question && !command.is_recursive()) return end(Outcome::out_of_date);
    if (job.pretence.touch && !command.is_recursive()) continue;
    const std::optional<ExitStatus> status = begin(command);
    if (!status) return;
    conclude_command(*status);
  }
}

std::optional<ExitStatus> RecipeRun::begin(const JobCommand& command) {
  Job& job = *job_;
  Console& console = context_.console;
  const ScopedValue capture(console.capture(), job.output->begin(command));
  job.output->echo(command, job.echoes_all);
  job.has_run_command = true;
  if (command.arguments.empty()) return ExitStatus{};

  Launch launch = launch_for(command);
  Step::Site site{.location = command.source != nullptr ? command.source->location : Location(),
                  .label = job.name.str(),
                  .may_fail = command.may_fail,
                  .is_recursive = command.is_recursive(),
                  .is_forced = job.is_forced,
                  .has_channel = job.output->connect(launch)};
  context_.events.tell(&BuildListener::will_launch, launch, site.tracing);
  auto step = std::make_unique<Step>(context_.reuse, std::move(launch), std::move(site));
  const auto replayed = step->replay();
  if (!replayed || replayed->has_touched) context_.observer.disk_changes();
  if (replayed && replayed->is_restored) job.cache.add(step->finish_command({}, first_runs_));
  if (replayed) return replayed->status;

  job.output->process_starts();
  const Started child = step->start();
  if (child.error != 0) {
    console.warn(concat(command.arguments.front(), ": ", error_text(child.error)));
    return ExitStatus{kCannotRun};
  }
  step_ = std::move(step);
  pid_ = child.pid;
  has_input_ = !std::exchange(input_taken_, true);
  context_.events.tell(&BuildListener::process_started, job, pid_);
  return std::nullopt;
}

Launch RecipeRun::launch_for(const JobCommand& command) const {
  const Console::Capture& capture = context_.console.capture();
  Launch launch{.arguments = command.arguments,
                .environment = context_.environment.for_child(job_->environment),
                .output = capture.out,
                .errors = capture.err};
  // As in make, only one job at a time may read our input, and the others find theirs at its end.
  // On a brief console all may, since there the user has not asked for several jobs.
  if (input_taken_ && !context_.console.is_brief()) launch.input = empty_input();
  context_.slots.connect(launch, command.is_recursive());
  return launch;
}

std::optional<ExitStatus> RecipeRun::reap_traced() {
  return step_ && step_->has_ended_under_trace() ? std::optional(step_->wait()) : std::nullopt;
}

void RecipeRun::handle_exit(const ExitStatus& status) {
  const int pid = std::exchange(pid_, -1);
  job_->peak_memory = std::max(job_->peak_memory, status.peak_memory);
  job_->output->process_ended();
  job_->cache.add(std::exchange(step_, nullptr)->finish_command(status, first_runs_));
  if (std::exchange(has_input_, false)) input_taken_ = false;
  context_.observer.disk_changes();
  context_.events.tell(&BuildListener::process_ended, pid, status);
  conclude_command(status);
}

void RecipeRun::conclude_command(const ExitStatus& status) {
  const Job& job = *job_;
  const JobCommand& command = job.current_command();
  if (status.succeeded() || command.may_fail) {
    if (!status.succeeded() && job.reports_ignored_errors) report(status, true);
    return job.output->command_passed();
  }
  if (job.pretence.question && status.code == static_cast<int>(ExitCode::out_of_date)) {
    return end(Outcome::out_of_date);
  }
  const bool is_interrupted = context_.host.processes.received_signal() != 0;
  if (job.reports_errors) {
    if (!is_interrupted) job.output->command_failed(command);
    report(status, false);
  }
  if (status.signal != 0 || job.deletes_on_error || is_interrupted) delete_changed_targets();
  job_->failure = status;
  end(Outcome::failure);
}

void RecipeRun::report(const ExitStatus& status, bool is_ignored) const {
  const JobCommand& command = job_->current_command();
  Console& console = context_.console;
  const ScopedValue capture(console.capture(), job_->output->capture());
  job_->before_error();
  if (!command.place.empty()) {
    console.warn(concat(is_ignored ? "[" : "*** [", command.place, ": ", job_->name.text(), "] ",
                        status.describe(), is_ignored ? " (ignored)" : "", job_->error_suffix));
  } else if (status.signal != 0) {
    console.warn(concat(command.arguments.front(), ": ", status.describe()));
  }
}

void RecipeRun::end(Outcome outcome) {
  Job& job = *job_;
  has_ended_ = true;
  job.outcome = outcome;
  job.ended_at = context_.host.clock.monotonic();
  const bool has_made_file = !job.is_forced && has_changed(job.name, job.time_before);
  job.output->finish(has_made_file && outcome == Outcome::success);
  first_runs_.recipe_ended(context_.reuse, !has_made_file);
  context_.events.tell(&BuildListener::job_ended, job);
}

void RecipeRun::interrupt() {
  const ExitStatus status = pid_ > 0 ? step_->wait() : ExitStatus{};
  delete_changed_targets();
  if (!status.succeeded()) report(status, false);
  job_->output->finish(false);
}

bool RecipeRun::has_changed(Name target, Time before) const {
  return time_of_target(context_.host.disk, target, job_->counts_link_times) != before;
}

void RecipeRun::delete_changed_targets() const {
  Console& console = context_.console;
  Disk& disk = context_.host.disk;
  const ScopedValue capture(console.capture(), job_->output->capture());
  for (const auto& [name, before] : job_->deletable) {
    if (!has_changed(name, before)) continue;
    const std::string start =
        name == job_->name ? "*** " : concat("*** [", job_->name.text(), "] ");
    if (as_archive_member(name.text())) {
      console.warn(concat(start, "Archive member '", name.text(), "' may be bogus; not deleted"));
    } else if (disk.state(name.c_str(), Links::follow).is_regular()) {
      console.warn(concat(start, "Deleting file '", name.text(), "'"));
      disk.remove(name.str());
    }
  }
}

}  // namespace mk2ninja

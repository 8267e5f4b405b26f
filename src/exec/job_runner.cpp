#include "mk2ninja/exec/job_runner.h"

#include <algorithm>
#include <cstdlib>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/compdb/compile_notes.h"
#include "mk2ninja/make/graph/recipe.h"
#include "mk2ninja/os/system.h"
#include "mk2ninja/os/terminal.h"

namespace mk2ninja {

namespace {

bool starts_processes(const Job& job) {
  return std::any_of(
      job.recipe.commands.begin(), job.recipe.commands.end(),
      [&job](const Command& command) { return command.recursive || !job.pretence().any(); });
}

/// Make does not start a shell for a lone `:`.
bool does_nothing(const Shell& shell, const Command& command) {
  return command.text == ":" && shell.is_bourne_like();
}

}  // namespace

void JobRunner::run(Job job) {
  if (starts_processes(job) && !wait_for_slot()) return;
  Job& added = jobs_.emplace_back(std::move(job));
  if (runtime_.display.is_on()) {
    added.view =
        std::make_unique<JobView>(runtime_.display, runtime_.console, runtime_.host.clock,
                                  *added.node, added.recipe, added.node->parent == nullptr);
  }
  advance(std::prev(jobs_.end()));
  const bool serial = runtime_.slots.is_serial() || evaluator_.database.modes.not_parallel ||
                      runtime_.audit.is_on();
  while (serial && !jobs_.empty()) wait_for_one();
}

bool JobRunner::wait_for_slot() {
  constexpr int kLoadCheckIntervalMs = 200;
  while (true) {
    reap();
    if (stopped_) return false;
    const bool overloaded = is_overloaded();
    if (!overloaded && runtime_.slots.acquire(jobs_.size())) return true;
    sleep(!overloaded, overloaded ? kLoadCheckIntervalMs : -1);
  }
}

bool JobRunner::is_overloaded() const {
  const std::string& limit = evaluator_.options.max_load;
  return !limit.empty() && !jobs_.empty() && system_load() > std::strtod(limit.c_str(), nullptr);
}

void JobRunner::wait_for_one() {
  while (!jobs_.empty() && !reap()) sleep(false);
}

void JobRunner::sleep(bool wants_token, int timeout_ms) {
  std::vector<int> channels;
  for (const Job& job : jobs_) {
    if (!job.view) continue;
    channels.push_back(job.view->channel());
    if (job.view->holds_text()) timeout_ms = kPromptDelayMs;
  }
  runtime_.slots.wait(wants_token, timeout_ms, std::move(channels));
  for (const Job& job : jobs_) {
    if (job.view) job.view->take_output();
  }
}

void JobRunner::wait_for_all_after_error() {
  stop();
  // The error may have come while a command was being started, which will then never end.
  std::erase_if(jobs_, [](const Job& job) { return job.pid < 0; });
  reap();
  if (!jobs_.empty()) runtime_.console.warn("*** Waiting for unfinished jobs....");
  while (!jobs_.empty()) wait_for_one();
}

// Returns whether any job ended.
bool JobRunner::reap() {
  check_signals();
  const std::size_t before = jobs_.size();
  while (!jobs_.empty()) {
    const auto child = next_ended_child();
    if (!child) break;
    const auto job = std::find_if(jobs_.begin(), jobs_.end(),
                                  [&](const Job& each) { return each.pid == child->pid; });
    if (job == jobs_.end()) continue;
    job->pid = -1;
    if (job->view) job->view->command_ended();
    std::exchange(job->step, nullptr)->finish_command(child->status, job->first_runs);
    if (std::exchange(job->has_input, false)) input_taken_ = false;
    runtime_.observer.disk_changes();
    if (debug_topics(evaluator_.options).jobs) {
      runtime_.console.print(concat("Reaping ", child->status.succeeded() ? "winning" : "losing",
                                    " child PID ", std::to_string(child->pid)));
    }
    if (const auto outcome = handle_exit(*job, child->status)) {
      end(job, *outcome);
    } else {
      check_signals();
      advance(job);
    }
  }
  check_signals();
  return jobs_.size() < before;
}

std::optional<EndedChild> JobRunner::next_ended_child() {
  for (const Job& job : jobs_) {
    if (job.step && job.step->has_ended_under_trace()) return EndedChild{job.pid, job.step->wait()};
  }
  return processes().reap();
}

void JobRunner::advance(Jobs::iterator job) {
  while (job->next < job->recipe.commands.size()) {
    const Command& command = job->recipe.commands[job->next++];
    if (job->pretence().question && !command.recursive) return end(job, Outcome::out_of_date);
    if (job->pretence().touch && !command.recursive) continue;
    const auto status = start(*job, command);
    if (!status) return;
    if (const auto outcome = handle_exit(*job, *status)) return end(job, *outcome);
  }
  end(job, Outcome::success);
}

std::optional<ExitStatus> JobRunner::start(Job& job, const Command& command) {
  Console& console = runtime_.console;
  // A sub-make groups its own output, so we hold that back only under -Orecurse.
  const bool held =
      job.output.out && (!command.recursive || runtime_.sync.mode() == OutputSync::Mode::recurse);
  if (!held) runtime_.sync.flush(job.output, console);
  const ScopedValue capture(console.capture(), held ? job.output.capture() : Console::Capture{});
  if (job.view) console.capture() = job.view->begin(command);
  echo(job, command);
  job.goal->note_command();
  if ((job.pretence().just_print && !command.recursive) ||
      does_nothing(job.recipe.shell, command)) {
    return ExitStatus{};
  }

  Launch launch = launch_for(job, with_compile_notes(command, job.recipe.shell, runtime_));
  if (launch.arguments.empty()) return ExitStatus{};
  if (!signals_) signals_.emplace();
  if (!job.output.out) console.enter_directory();
  if (!held && !job.view) console.clear_status();
  const std::string program = launch.arguments.front();
  const bool has_channel = job.view && launch.output >= 0;
  TraceListener* audit_listener = runtime_.audit.watch(launch);
  auto step =
      std::make_unique<Step>(runtime_.reuse, std::move(launch),
                             Step::Site{.location = command.location,
                                        .label = job.node->name.str(),
                                        .may_fail = may_fail(command, *job.node, evaluator_),
                                        .is_forced = job.is_forced,
                                        .has_channel = has_channel,
                                        .audit_listener = audit_listener});
  const auto replayed = step->replay();
  if (!replayed || replayed->has_touched) runtime_.observer.disk_changes();
  if (replayed) return replayed->status;
  if (job.view) job.view->starts_process();
  const Started child = step->start();
  if (child.error != 0) {
    console.warn(concat(program, ": ", error_text(child.error)));
    return ExitStatus{kCannotRun};
  }
  job.step = std::move(step);
  job.pid = child.pid;
  job.prints_directly = !held;
  if (runtime_.shows_progress) show_status(job);
  job.has_input = !std::exchange(input_taken_, true);
  if (debug_topics(evaluator_.options).jobs) {
    console.print(concat("Putting child (", job.node->name.text(), ") PID ",
                         std::to_string(child.pid), " on the chain."));
  }
  return std::nullopt;
}

void JobRunner::echo(const Job& job, const Command& command) {
  if (job.view) {
    if (!runtime_.display.style().shows_commands) return;
    runtime_.console.print(
        shown_text(command, *job.node, evaluator_, PrivateValues(runtime_.environment)));
  } else if (job.pretence().just_print || debug_topics(evaluator_.options).print ||
             !is_silent(command, *job.node, evaluator_)) {
    runtime_.console.print(command.text);
  }
}

void JobRunner::show_status(const Job& latest) {
  if (std::any_of(jobs_.begin(), jobs_.end(), [](const Job& job) { return job.prints_directly; })) {
    return;
  }
  runtime_.console.show_status(concat("[", std::to_string(ended_), " done, ",
                                      std::to_string(jobs_.size()), " running] ",
                                      latest.node->name.text()));
}

Launch JobRunner::launch_for(Job& job, const Command& command) {
  const Console::Capture& capture = runtime_.console.capture();
  Launch launch{.arguments = arguments_of(command, job.recipe.shell, evaluator_.database.modes),
                .environment = runtime_.environment.for_child(job.environment),
                .output = capture.out,
                .errors = capture.err};
  if (input_taken_ && !job.view) {
    // As in make, only one job at a time may read our input, and the others find theirs at its end.
    // With a display all may, since there the user has not asked for several jobs.
    if (!no_input_) no_input_ = std::move(make_pipe().read);
    launch.input = no_input_.get();
  }
  if (job.view) job.view->connect(launch);
  runtime_.slots.connect(launch, command.recursive);
  return launch;
}

std::optional<Outcome> JobRunner::handle_exit(Job& job, const ExitStatus& status) {
  const Command& command = job.current_command();
  if (status.succeeded() || may_fail(command, *job.node, evaluator_)) {
    if (!status.succeeded() && !is_silent_run(evaluator_)) report(job, status, true);
    if (runtime_.sync.mode() == OutputSync::Mode::line) {
      runtime_.sync.flush(job.output, runtime_.console);
    }
    return std::nullopt;
  }
  if (job.pretence().question && status.code == static_cast<int>(ExitCode::out_of_date)) {
    return Outcome::out_of_date;
  }
  if (!job.goal->is_optional()) report(job, status, false);
  if (status.signal != 0 || evaluator_.database.modes.delete_on_error || is_interrupted()) {
    delete_changed_targets(job);
  }
  return Outcome::failure;
}

void JobRunner::report(const Job& job, const ExitStatus& status, bool ignored) {
  const Command& command = job.current_command();
  if (job.view && !ignored && !is_interrupted()) {
    // The makefile may have silenced a line because it expands to a secret, so that is shown as
    // it was written.
    const bool may_be_secret =
        is_silent(command, *job.node, evaluator_) && !calls_compiler_in(command);
    job.view->explain_failure(may_be_secret ? std::string(trim(command.written))
                                            : shown_text(command, *job.node, evaluator_,
                                                         PrivateValues(runtime_.environment)));
  }
  const ScopedValue capture(runtime_.console.capture(), job.capture());
  blame_makefile(*job.goal, runtime_.console);
  const std::string& shuffle = evaluator_.options.shuffle;
  runtime_.console.warn(concat(
      ignored ? "[" : "*** [", command.location.str_or_builtin(), ": ", job.node->name.text(), "] ",
      status.describe(), ignored ? " (ignored)" : "", shuffle.empty() ? "" : " shuffle=", shuffle));
}

void JobRunner::end(Jobs::iterator job, Outcome outcome) {
  if (job->view) job->view->finish(outcome == Outcome::success && has_made_file(*job));
  const Job ended = std::move(*job);
  jobs_.erase(job);
  runtime_.sync.flush(ended.output, runtime_.console);
  runtime_.slots.release(jobs_.size());
  ++ended_;
  if (runtime_.shows_progress && !jobs_.empty()) show_status(jobs_.back());
  listener_.job_ended(ended, outcome);
}

bool JobRunner::has_made_file(const Job& job) const {
  return !job.is_forced && times_.on_disk(job.node->name) != job.time_before();
}

void JobRunner::delete_changed_targets(const Job& job) {
  const ScopedValue capture(runtime_.console.capture(), job.capture());
  Disk& disk = runtime_.host.disk;
  for (const auto& [node, before] : job.targets) {
    if (!node->may_be_deleted() || times_.on_disk(node->name) == before) continue;
    const std::string start =
        node == job.node ? "*** " : concat("*** [", job.node->name.text(), "] ");
    if (as_archive_member(node->name.text())) {
      runtime_.console.warn(
          concat(start, "Archive member '", node->name.text(), "' may be bogus; not deleted"));
    } else if (disk.state(node->name.c_str(), Links::follow).is_regular()) {
      runtime_.console.warn(concat(start, "Deleting file '", node->name.text(), "'"));
      disk.remove(node->name.str());
    }
  }
}

void JobRunner::check_signals() {
  const int signal = processes().received_signal();
  if (signal == 0) return;
  // The terminal sends the other signals to the whole process group.
  for (const Job& job : jobs_) {
    if (signal == kTerminateSignal && job.pid > 0) processes().send_signal(job.pid, signal);
  }
  for (const Job& job : jobs_) {
    const ExitStatus status = job.pid > 0 ? job.step->wait() : ExitStatus{};
    delete_changed_targets(job);
    if (!status.succeeded()) report(job, status, false);
    runtime_.sync.flush(job.output, runtime_.console);
    if (job.view) job.view->finish(false);
  }
  listener_.interrupted();
  runtime_.close();
  processes().die_of(signal);
}

}  // namespace mk2ninja

#include "mk2ninja/exec/job_runner.h"

#include <cstdlib>

#include "mk2ninja/os/terminal.h"

namespace mk2ninja {

void JobRunner::run(std::unique_ptr<Job> job, const std::string& max_load) {
  const auto runs = [&job](const JobCommand& each) {
    return each.is_recursive() || !job->pretence.any();
  };
  if (std::ranges::any_of(job->commands, runs)) {
    if (!wait_for_slot(job.get(), max_load)) return;
    if (!signals_) signals_.emplace();
  }
  runs_.emplace_back(context_, std::move(job), input_taken_).start();
  retire_if_ended(std::prev(runs_.end()));
  while (context_.slots.is_serial() && !runs_.empty()) wait_for_one();
}

bool JobRunner::wait_for_slot(const Job* job, const std::string& max_load) {
  constexpr int kRetryIntervalMs = 50;
  while (true) {
    reap();
    if (stopped_) return false;
    bool must_wait = !max_load.empty() && !runs_.empty() &&
                     system_load() > std::strtod(max_load.c_str(), nullptr);
    if (!must_wait && context_.slots.acquire(runs_.size())) {
      if (job != nullptr) context_.events.tell(&BuildListener::job_may_start, *job, must_wait);
      if (!must_wait) return true;
      context_.slots.release(runs_.size());
    }
    sleep(!must_wait, must_wait ? kRetryIntervalMs : -1);
  }
}

void JobRunner::wait_for_one() {
  while (!runs_.empty() && !reap()) sleep(false);
}

void JobRunner::sleep(bool wants_token, int timeout_ms) {
  std::vector<int> channels;
  for (const RecipeRun& run : runs_) {
    const JobOutput& output = *run.job().output;
    if (output.channel() >= 0) channels.push_back(output.channel());
    if (output.holds_text() && timeout_ms < 0) timeout_ms = kPromptDelayMs;
  }
  // A status line has times in it.
  if (timeout_ms < 0 && context_.console.has_had_status()) timeout_ms = kSecond / kMillisecond;
  context_.slots.wait(wants_token, timeout_ms, std::move(channels));
  if (const Time now = context_.host.clock.monotonic(); now - last_tick_ >= kSecond / 2) {
    last_tick_ = now;
    context_.events.tell(&BuildListener::time_passed);
  }
  for (const RecipeRun& run : runs_) run.job().output->take_output();
}

void JobRunner::wait_for_all_after_error() {
  stop();
  // The error may have come while a command was being started, which will then never end.
  std::erase_if(runs_, [](const RecipeRun& run) { return run.pid() < 0; });
  reap();
  if (!runs_.empty()) context_.console.warn("*** Waiting for unfinished jobs....");
  while (!runs_.empty()) wait_for_one();
}

// Returns whether any job ended.
bool JobRunner::reap() {
  check_signals();
  const std::size_t before = runs_.size();
  while (!runs_.empty()) {
    const auto child = next_ended_child();
    if (!child) break;
    const auto run = std::ranges::find_if(
        runs_, [&](const RecipeRun& each) { return each.pid() == child->pid; });
    if (run == runs_.end()) continue;
    run->handle_exit(child->status);
    if (!run->has_ended()) {
      check_signals();
      run->advance();
    }
    retire_if_ended(run);
  }
  check_signals();
  return runs_.size() < before;
}

std::optional<EndedChild> JobRunner::next_ended_child() {
  for (RecipeRun& run : runs_) {
    if (const auto status = run.reap_traced()) return EndedChild{run.pid(), *status};
  }
  return processes().reap();
}

void JobRunner::guard_targets() {
  std::vector<KillGuard::Target> targets;
  for (const RecipeRun& run : runs_) {
    if (!run.dies_with_us()) continue;
    for (const auto& [name, time] : run.job().deletable) targets.emplace_back(name.str(), time);
  }
  guard_.guard(std::move(targets));
}

void JobRunner::retire_if_ended(Runs::iterator run) {
  guard_targets();
  if (!run->has_ended()) return;
  const RecipeRun ended = std::move(*run);
  runs_.erase(run);
  context_.slots.release(runs_.size());
  ended.job().on_end(ended.job());
}

void JobRunner::check_signals() {
  const int signal = processes().received_signal();
  if (signal == 0) return;
  // The terminal sends the other signals to the whole process group.
  for (const RecipeRun& run : runs_) {
    if (signal == kTerminateSignal && run.pid() > 0) processes().send_signal(run.pid(), signal);
  }
  for (RecipeRun& run : runs_) run.interrupt();
  guard_.guard({});
  on_signal_();
  context_.slots.close();
  context_.events.tell(&BuildListener::build_ended);
  processes().die_of(signal);
}

}  // namespace mk2ninja

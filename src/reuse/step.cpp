#include "mk2ninja/reuse/step.h"

#include <cerrno>

#include "cache/cached_command.h"
#include "command_watcher.h"
#include "mk2ninja/base/guesses.h"
#include "mk2ninja/command/shell_line.h"

namespace mk2ninja {
namespace {

/// A sub-make keeps its own record, and reports without being traced.
bool starts_sub_make(const Launch& launch) {
  if (!guess::may_be_our_name(file_part(launch.arguments.front()))) return false;
  const std::optional<std::string> file = find_program(launch, {});
  return file && real_path(*file) == program_path();
}

/// Such a line is what remains of a template whose command was empty. It needs no trace.
bool runs_empty_line(const Launch& launch) {
  const auto sets_shell_options = [](const std::string& entry) {
    return entry.starts_with("SHELLOPTS=");
  };
  const Strings& words = launch.arguments;
  return words.size() == 3 && words[0] == "/bin/sh" && words[1] == "-c" && does_nothing(words[2]) &&
         std::ranges::none_of(launch.environment, sets_shell_options);
}

/// The step has run in earlier builds without making its target, and is dear to trace.
bool was_put_off(const NotCacheable& why_it_runs) {
  return why_it_runs.reason == MissReason::over_budget ||
         why_it_runs.reason == MissReason::too_many_calls;
}

void save_first_record(const Reuse& reuse, const StepKey& key, Hash result) {
  Record record{.not_cacheable = {MissReason::first_run}, .is_due = true, .result = result};
  reuse.store().save(key, record);
}

}  // namespace

void FirstRuns::recipe_ended(Reuse& reuse, bool runs_every_time) const {
  for (const auto& [key, run] : runs_) {
    if (!runs_every_time) return reuse.journal.note({MissReason::makes_target, run.label});
    if (key) save_first_record(reuse, *key, 0);
    reuse.on_step_run(run);
  }
}

Step::Step(Reuse& reuse, Launch launch, Site site)
    : reuse_(reuse), launch_(std::move(launch)), site_(std::move(site)) {
  reuse.pass_on(launch_);
  if (reuse.is_on()) choose_plan();
}

Step::~Step() = default;

void Step::choose_plan() {
  StepCircumstances step{
      .lost_directory = find_current_directory() != reuse_.directory() ? reuse_.directory() : "",
      .starts_sub_make = starts_sub_make(launch_),
      .disabled_because = site_.is_shell_call ? MissReason::none : reuse_.disabled_because(),
      .is_forced = site_.is_forced,
      .traces_all = reuse_.journal.traces_all(),
      .verifies = reuse_.verifies(),
      .refusal = reuse_.refusal};
  if (step.may_have_record() && !step.verifies && runs_empty_line(launch_)) {
    step.earlier = &earlier_.emplace();
  } else if (step.may_have_record()) {
    key_ = reuse_.key_of(site_.is_shell_call ? "shell" : (site_.may_fail ? "try" : "do"), launch_);
    if ((earlier_ = reuse_.store().load(*key_))) step.earlier = &*earlier_;
  }
  plan_ = plan_step(step);
  if (plan_.action == Action::trace && !step.verifies) keep_within_budget();
  if (step.lost_directory.empty() && may_use_cache()) {
    cached_ = std::make_unique<CachedCommand>(reuse_, launch_);
  }
}

// A phony goal such as `check` is named just to have its commands run.
bool Step::may_use_cache() const {
  if (!reuse_.wants_cache()) return false;
  const MissReason disabled = reuse_.disabled_because();
  return (plan_.action == Action::run || plan_.action == Action::trace) && !site_.is_shell_call &&
         !site_.is_recursive && !runs_empty_line(launch_) &&
         (disabled == MissReason::none ||
          (disabled == MissReason::not_default_goals && !site_.is_forced)) &&
         reuse_.cache.is_usable(reuse_.state_folder());
}

void Step::keep_within_budget() {
  if (can_afford_trace(reuse_.budget().settle(!earlier_), earlier_ ? &*earlier_ : nullptr)) return;
  plan_ = {Action::run, {earlier_ ? MissReason::over_budget : MissReason::first_run}};
  if (!earlier_) return;
  plan_.why_it_runs.raise(earlier_->check.change);
  if (earlier_->record.not_cacheable.reason == MissReason::too_many_calls) {
    plan_.why_it_runs.raise(MissReason::too_many_calls);
  }
}

std::optional<Step::Replayed> Step::replay() {
  // A step that changes nothing is better off with a record, which its make's record can take in.
  if (cached_ && cached_->restore(/*only_to_change=*/plan_.action == Action::trace)) {
    if (plan_.action == Action::trace) {
      plan_ = {Action::run, {MissReason::changes_files, site_.label}};
    }
    return Replayed{.has_touched = true, .is_restored = true};
  }
  if (plan_.action != Action::replay) return std::nullopt;
  Record& record = earlier_->record;
  if (!record.footprint.repeat_touches()) {
    plan_ = {Action::run, {MissReason::sets_times}};
    return std::nullopt;
  }
  Replayed replayed{.status = {record.status}, .has_touched = record.footprint.has_touches()};
  if (site_.is_shell_call) {
    replayed.result = record.output.text_of(Stream::out);
    record.output.drop(Stream::out);
  }
  reuse_.replay_output(record.output);
  reuse_.budget().credit(record.duration);
  reuse_.journal.add_step(std::move(record));
  return replayed;
}

Started Step::start() {
  if (site_.tracing != nullptr) return start_for_listener();
  if (was_put_off(plan_.why_it_runs) && !is_watched()) cached_.reset();
  CacheTrace* for_cache = cached_ ? cached_->begin_trace() : nullptr;
  const Started child =
      is_watched() || for_cache != nullptr ? start_watched(for_cache) : processes().start(launch_);
  if (child.error != 0) reuse_.journal.note({MissReason::failed});
  pid_ = child.pid;
  return child;
}

Report::Request Step::request() const {
  if (reuse_.journal.traces_all() || plan_.why_it_runs.reason == MissReason::verifying) {
    return Report::Request::trace_all;
  }
  const bool needs_footprint = plan_.action == Action::trace || reuse_.journal.wants_facts();
  return needs_footprint ? Report::Request::footprint : Report::Request::reason_only;
}

Started Step::start_watched(CacheTrace* for_cache) {
  if (is_watched()) inbox_.emplace(launch_, static_cast<char>(request()));
  const TraceMeter meter(reuse_.verifies() || !is_watched() ? nullptr : &reuse_.budget());
  watcher_ = std::make_unique<CommandWatcher>(reuse_.state_folder(), reuse_.directory(), launch_,
                                              meter, for_cache, is_watched());
  if (const std::optional<std::string> program = watcher_->program_to_trace()) {
    tracer_ = std::make_unique<Tracer>(*watcher_);
    const Started child = tracer_->start(*program, launch_);
    if (child.error == 0) return child;
    tracer_.reset();  // Only the tracer may have lacked a thread or a descriptor.
    watcher_->trace_failed(TraceListener::Trouble::not_allowed, error_text(child.error));
  }
  const Started child = processes().start(launch_);
  watcher_->command_started(child.pid);
  return child;
}

Started Step::start_for_listener() {
  const std::optional<std::string> program = find_program(launch_, {});
  if (!program) return processes().start(launch_);  // It fails, and gives the right errno.
  tracer_ = std::make_unique<Tracer>(*site_.tracing);
  const Started child = tracer_->start(*program, launch_);
  if (child.error != ENOEXEC) return child;
  launch_.arguments.front() = *program;
  launch_.arguments.insert(launch_.arguments.begin(), "/bin/sh");
  return start_for_listener();
}

bool Step::has_ended_under_trace() const { return tracer_ && tracer_->has_ended(); }

ExitStatus Step::wait() { return tracer_ ? tracer_->wait() : processes().wait_for(pid_); }

void Step::finish_shell_call(const ExitStatus& status, std::string_view result) {
  if (!reuse_.is_on()) return;
  const Hash hash = hash_bytes(result, static_cast<Hash>(status.code));
  if (plan_.why_it_runs.reason == MissReason::first_run && !earlier_) {
    save_first_record(reuse_, *key_, hash);
  }
  finish(status, hash);
  if (plan_.why_it_runs) reuse_.on_step_run(as_run());
}

CacheResult Step::finish_command(const ExitStatus& status, FirstRuns& first_runs) {
  if (!reuse_.is_on()) return {};
  finish(status, 0);
  if (!earlier_ && !is_watched()) {
    first_runs.add(key_, as_run());
  } else if (plan_.why_it_runs) {
    reuse_.on_step_run(as_run());
  }
  return cached_ ? cached_->result() : CacheResult{};
}

StepRun Step::as_run() const { return {site_.location, site_.label, plan_.why_it_runs, elapsed()}; }

void Step::finish(const ExitStatus& status, Hash result) {
  std::optional<Record> run;
  if (watcher_) {
    run = watcher_->finish(inbox_ ? inbox_->reports() : std::map<int, std::string>());
    if (!run->has_sub_make) run->duration = std::max(elapsed() - run->trace_cost, elapsed() / 4);
  }
  if (cached_ && cached_->result().restored == 0) {
    reuse_.complain(site_.location, site_.label,
                    cached_->finish(run ? &*run : nullptr, status, elapsed()));
  }
  if (run && is_watched()) return finish_watched(*run, status, result);
  if (plan_.action == Action::confirm) return confirm(result);
  finish_untraced(result);
}

void Step::finish_untraced(Hash result) {
  reuse_.journal.note(plan_.why_it_runs);
  if (!earlier_ || !(earlier_->check.change || was_put_off(plan_.why_it_runs))) return;
  // The record now has the facts from before this run. If the next run finds them unchanged, it is
  // traced.
  Record& record = earlier_->record;
  record.untraced_runs = (earlier_->holds() ? record.untraced_runs : 0) + 1;
  if (!earlier_->holds() && record.not_cacheable.reason != MissReason::over_budget) {
    record.not_cacheable = plan_.why_it_runs;
  }
  record.is_due = true;
  record.result = result;
  record.make_negative();
  reuse_.store().save(*key_, record);
}

void Step::confirm(Hash result) {
  Record& record = earlier_->record;
  record.not_cacheable = record.footprint.bring_up_to_date().change;
  record.is_due = static_cast<bool>(record.not_cacheable);
  if (!record.is_due && result != record.result) record.not_cacheable = {MissReason::output_varies};
  record.footprint.note_writes_now();
  add_to_journal(record);
  plan_.why_it_runs.raise(record.not_cacheable);
  has_saved_record_ = !record.not_cacheable;
  if (record.not_cacheable) record.make_negative();
  reuse_.store().save(*key_, record);
}

void Step::finish_watched(Record& run, const ExitStatus& status, Hash result) {
  run.status = status.code;
  run.result = result;
  if (status.signal != 0 || (status.code != 0 && !site_.may_fail)) {
    run.not_cacheable.raise(MissReason::failed);
  }
  if (run.not_cacheable.reason == MissReason::cannot_trace) reuse_.refusal = run.not_cacheable;
  if (earlier_ && !earlier_->check.change) look_for_race(run);
  if (site_.is_shell_call) compare_results(run);

  if (needs_confirmation(run)) reuse_.journal.note({MissReason::unconfirmed});
  add_to_journal(run);
  if (plan_.action == Action::trace) keep(run);
  if (plan_.action == Action::listen || watcher_->why_sub_make_ran()) {
    plan_.why_it_runs = watcher_->why_sub_make_ran();
  }
  plan_.why_it_runs.raise(run.not_cacheable);
}

// Another job may have changed an input since the check. The two runs cannot be compared then.
void Step::look_for_race(const Record& run) {
  const NotCacheable change =
      Footprint(earlier_->record.footprint).compare_after_run(start_on_disk_);
  const auto is_own_change = [&change](const FootprintFile& fact) {
    return fact.written_at != 0 && fact.path == change.detail;
  };
  const std::deque<FootprintFile>& paths = run.footprint.paths;
  if (change.reason != MissReason::unstable || std::ranges::any_of(paths, is_own_change)) {
    return;
  }
  plan_.why_it_runs = earlier_->check.change = change;
}

void Step::compare_results(Record& run) const {
  if (earlier_ && earlier_->holds() && earlier_->record.result != run.result) {
    run.not_cacheable.raise(MissReason::output_varies);
  }
}

// A result that may rest on chance is trusted only when two runs in a row have given it.
bool Step::needs_confirmation(const Record& run) const {
  return site_.is_shell_call && watcher_->may_depend_on_chance() &&
         !(earlier_ && earlier_->record.result == run.result);
}

// The make judges all footprints together at its end, since one step may undo what another has
// done.
void Step::add_to_journal(const Record& run) {
  Journal& journal = reuse_.journal;
  journal.note(run.not_cacheable);
  if (!journal.wants_facts()) return;
  Record step = run;
  Transcript shown = std::exchange(step.output, {});
  journal.add_step(std::move(step));
  if (site_.is_shell_call) shown.drop(Stream::out);
  // Output that comes to us reaches the journal when we print it.
  if (!site_.has_channel) journal.output().add(shown);
}

void Step::keep(Record& run) {
  if (!run.not_cacheable) run.not_cacheable = run.footprint.compare_after_run(start_on_disk_);
  if (plan_.why_it_runs.reason == MissReason::verifying) {
    reuse_.verify(site_.location, site_.label, earlier_->record, run);
  }
  if (run.not_cacheable) {
    const MissReason reason = run.not_cacheable.reason;
    // Between the first run and this one, a file may have changed unseen.
    const bool gets_second_chance = reason == MissReason::output_varies && earlier_ &&
                                    earlier_->record.not_cacheable.reason != reason;
    run.is_due = reason < MissReason::changes_files || reason == MissReason::cannot_trace ||
                 gets_second_chance;
    run.fruitless_traces = (earlier_ ? earlier_->record.fruitless_traces : 0) + 1;
    run.make_negative();
  } else if (needs_confirmation(run)) {
    run.not_cacheable = {MissReason::unconfirmed};
  }
  has_saved_record_ = !run.not_cacheable;
  reuse_.store().save(*key_, run);
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/step.h"

#include <cerrno>

#include "command_watcher.h"
#include "mk2ninja/base/guesses.h"

namespace mk2ninja {
namespace {

/// A sub-make keeps its own record, and reports without being traced.
bool starts_sub_make(const Launch& launch) {
  if (!guess::may_be_our_name(file_part(launch.arguments.front()))) return false;
  const std::optional<std::string> file = find_program(launch, {});
  return file && real_path(*file) == program_path();
}

Record first_record(Hash result) {
  return {.not_cacheable = {MissReason::first_run}, .is_due = true, .result = result};
}

bool is_worth_tracing(const CheckedRecord& earlier, bool traces_all) {
  const Record& record = earlier.record;
  const bool is_known_uncacheable =
      earlier.holds() && !record.is_due && record.not_cacheable.is_lasting();
  if (traces_all) return !is_known_uncacheable;
  // Only the shell around a sub-make is traced, which costs little even if there is work to do.
  if (record.has_sub_make) {
    return !is_known_uncacheable &&
           !(earlier.holds() && record.not_cacheable.reason == MissReason::changes_files);
  }
  return !earlier.check.change && (record.is_due || earlier.has_expired);
}

}  // namespace

void FirstRuns::recipe_ended(Reuse& reuse, bool runs_every_time) const {
  for (const auto& [key, run] : runs_) {
    if (!runs_every_time) return reuse.journal.note({MissReason::makes_target, run.label});
    if (key != 0) reuse.store().save(key, first_record(0));
    reuse.on_step_run(run);
  }
}

Step::Step(Reuse& reuse, Launch launch, Site site)
    : reuse_(reuse), launch_(std::move(launch)), site_(std::move(site)) {
  reuse.pass_on(launch_);
  if (reuse.is_on()) choose_plan();
}

Step::~Step() = default;

StepPlan plan_step(const StepCircumstances& step) {
  using enum StepPlan::Action;
  if (!step.lost_directory.empty()) return {run, {MissReason::unstable, step.lost_directory}};
  if (step.starts_sub_make) return {listen};
  if (step.disabled_because != MissReason::none) return {run, {step.disabled_because}};
  const auto trace_for = [&step](MissReason reason) {
    return step.refusal ? StepPlan{run, step.refusal} : StepPlan{trace, {reason}};
  };
  if (step.earlier == nullptr) {
    return step.traces_all && step.is_forced ? trace_for(MissReason::recording)
                                             : StepPlan{run, {MissReason::first_run}};
  }
  if (step.earlier->can_be_replayed()) {
    return step.verifies ? trace_for(MissReason::verifying) : StepPlan{replay};
  }
  if (is_worth_tracing(*step.earlier, step.traces_all)) return trace_for(MissReason::recording);
  StepPlan plan{run, step.earlier->record.not_cacheable};
  plan.why_it_runs.raise(step.earlier->check.change);
  return plan;
}

void Step::choose_plan() {
  StepCircumstances step{
      .lost_directory = find_current_directory() != reuse_.directory() ? reuse_.directory() : "",
      .starts_sub_make = starts_sub_make(launch_),
      .disabled_because = site_.is_shell_call ? MissReason::none : reuse_.disabled_because(),
      .is_forced = site_.is_forced,
      .traces_all = reuse_.journal.traces_all(),
      .verifies = reuse_.verifies(),
      .refusal = reuse_.refusal};
  if (step.may_have_record()) {
    key_ = reuse_.key_of(site_.is_shell_call ? "shell" : (site_.may_fail ? "try" : "do"), launch_);
    if ((earlier_ = reuse_.store().load(key_))) step.earlier = &*earlier_;
  }
  plan_ = plan_step(step);
}

std::optional<Step::Replayed> Step::replay() {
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
  reuse_.journal.add_step(std::move(record.footprint), record.day);
  return replayed;
}

Started Step::start() {
  if (site_.tracing != nullptr) return start_for_listener();
  const Started child = plan_.action == Action::run ? processes().start(launch_) : start_watched();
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

Started Step::start_watched() {
  inbox_.emplace(launch_, static_cast<char>(request()));
  watcher_ = std::make_unique<CommandWatcher>(reuse_.state_folder(), reuse_.directory(), launch_);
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
    reuse_.store().save(key_, first_record(hash));
  }
  finish(status, hash);
  if (plan_.why_it_runs) reuse_.on_step_run(as_run());
}

void Step::finish_command(const ExitStatus& status, FirstRuns& first_runs) {
  if (!reuse_.is_on()) return;
  finish(status, 0);
  if (!earlier_ && !watcher_) {
    first_runs.add(key_, as_run());
  } else if (plan_.why_it_runs) {
    reuse_.on_step_run(as_run());
  }
}

StepRun Step::as_run() const {
  return {site_.location, site_.label, plan_.why_it_runs, reuse_.host().clock.monotonic() - start_};
}

void Step::finish(const ExitStatus& status, Hash result) {
  if (watcher_) return finish_watched(status, result);
  reuse_.journal.note(plan_.why_it_runs);
  if (earlier_ && earlier_->check.change) {
    // The record now has the facts from before this run. If the next run finds them unchanged,
    // it is traced.
    Record& record = earlier_->record;
    record.not_cacheable = plan_.why_it_runs;
    record.is_due = true;
    record.result = result;
    record.make_negative();
    reuse_.store().save(key_, record);
  }
}

void Step::finish_watched(const ExitStatus& status, Hash result) {
  Record run = watcher_->finish(inbox_->reports());
  run.status = status.code;
  run.result = result;
  if (status.signal != 0 || (status.code != 0 && !site_.may_fail)) {
    run.not_cacheable.raise(MissReason::failed);
  }
  if (run.not_cacheable.reason == MissReason::cannot_trace) reuse_.refusal = run.not_cacheable;
  if (earlier_ && !earlier_->check.change) look_for_race(run);
  if (site_.is_shell_call) compare_results(run);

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

// A result that may rest on chance is trusted only when two runs in a run have given it.
void Step::compare_results(Record& run) const {
  if (!earlier_ || earlier_->check.change) {
    if (watcher_->may_depend_on_chance()) run.not_cacheable.raise(MissReason::first_run);
  } else if (earlier_->record.result != run.result) {
    run.not_cacheable.raise(MissReason::output_varies);
  }
}

// The make judges all footprints together at its end, since one step may undo what another has
// done.
void Step::add_to_journal(const Record& run) {
  Journal& journal = reuse_.journal;
  journal.note(run.not_cacheable);
  if (!journal.wants_facts()) return;
  journal.add_step(run.footprint, run.day);
  Transcript shown = run.output;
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
    run.make_negative();
  }
  reuse_.store().save(key_, run);
}

MakeStep::MakeStep(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
                   const Environment& environment, Strings ways_in)
    : reuse_(reuse),
      observer_(observer),
      label_(std::move(label)),
      key_(reuse.is_on() ? reuse.key_of("make", {words, environment.for_child({})}) : 0),
      ways_in_(std::move(ways_in)) {}

MakeStep::~MakeStep() {
  if (!has_begun_) return;
  reuse_.journal.note({MissReason::failed});
  reuse_.journal.close();
}

Report::Request MakeStep::request() const {
  return reuse_.outbox ? static_cast<Report::Request>(reuse_.outbox->request())
                       : Report::Request::reason_only;
}

bool MakeStep::replay_or_begin(bool may_replay) {
  if (!reuse_.is_on()) return false;
  if (may_replay) earlier_ = reuse_.store().load(key_);
  const bool can_be_replayed = earlier_ && earlier_->can_be_replayed();
  if (can_be_replayed && !reuse_.verifies() && earlier_->record.footprint.repeat_touches()) {
    reuse_.replay_output(earlier_->record.output);
    report(earlier_->record, {});
    return true;
  }
  const bool is_due = earlier_ && earlier_->record.is_due;
  reuse_.journal.open(reuse_.state_folder(), observer_, reuse_.console(),
                      can_be_replayed || is_due || request() == Report::Request::trace_all);
  has_begun_ = true;
  return false;
}

void MakeStep::finish(bool has_succeeded) {
  if (!std::exchange(has_begun_, false)) return;
  reuse_.journal.note({has_succeeded ? reuse_.disabled_because() : MissReason::failed});
  Record run = reuse_.journal.close();

  const bool is_whole = !run.not_cacheable;
  NotCacheable why_it_ran{earlier_ && earlier_->can_be_replayed() ? MissReason::verifying
                                                                  : MissReason::recording};
  if (earlier_) why_it_ran.raise(earlier_->check.change);
  report(run, why_it_ran);
  if (reuse_.disabled_because() != MissReason::none) return;
  keep(run);
  // If some step has left a gap in the footprint, that step has a row in the log already. The run
  // for a sub-make is added by the make above it.
  if (is_whole && !reuse_.outbox) {
    why_it_ran.raise(run.not_cacheable);
    reuse_.on_step_run({{}, label_, why_it_ran, monotonic_clock() - start_});
  }
}

MakeRecordPlan plan_make_record(const NotCacheable& run, bool is_whole,
                                const CheckedRecord* earlier) {
  using enum MakeRecordPlan;
  if (!run) return save;
  if (run.rules_out_make_record()) return earlier != nullptr ? remove : leave;
  // No target was made, so the steps together may have no side effects. To find out, the next run
  // traces all of them, unless that has been tried.
  if (earlier != nullptr && earlier->holds() && earlier->record.not_cacheable &&
      !earlier->record.is_due) {
    return leave;
  }
  return is_whole && run.reason == MissReason::changes_files ? save_negative : save_due;
}

void MakeStep::keep(Record& run) {
  const bool is_whole = !run.not_cacheable;
  if (is_whole) run.not_cacheable = run.footprint.compare_after_run(start_on_disk_);
  if (earlier_ && earlier_->can_be_replayed()) reuse_.verify({}, label_, earlier_->record, run);
  const MakeRecordPlan plan =
      plan_make_record(run.not_cacheable, is_whole, earlier_ ? &*earlier_ : nullptr);
  if (plan == MakeRecordPlan::save) return reuse_.store().save(key_, run);
  if (plan == MakeRecordPlan::remove) return reuse_.store().remove(key_);
  if (plan == MakeRecordPlan::leave) return;
  run.is_due = plan == MakeRecordPlan::save_due;
  run.make_negative();
  std::erase_if(run.footprint.paths, [](const FootprintFile& fact) {
    return fact.written_at != 0 || fact.touched_at != 0;
  });
  reuse_.store().save(key_, run);
}

void MakeStep::report(const Record& record, const NotCacheable& why_it_ran) const {
  if (!reuse_.outbox) return;
  if (request() == Report::Request::reason_only) {
    return reuse_.outbox->send(
        Report::encode({.not_cacheable = record.not_cacheable}, why_it_ran, {}));
  }
  FootprintWriter ways(reuse_.state_folder());
  for (const std::string& path : ways_in_) ways.look("/", path);
  reuse_.outbox->send(Report::encode(record, why_it_ran, ways.finish()));
}

void MakeStep::report_fixed_output(const Reuse& reuse, std::string_view text) {
  Record record;
  record.output.add(Stream::out, text);
  if (reuse.outbox) reuse.outbox->send(Report::encode(record, {}, {}));
}

}  // namespace mk2ninja

#include "mk2ninja/reuse/make_step.h"

namespace mk2ninja {

MakeStep::MakeStep(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
                   const Environment& environment, Strings ways_in)
    : reuse_(reuse), observer_(observer), label_(std::move(label)), ways_in_(std::move(ways_in)) {
  if (!reuse.is_on()) return;
  key_ = reuse.key_of("make", {words, environment.for_child({})});
  // These are expanded before there is a table of variables to note it.
  for (const char* flags : {"MAKEFLAGS", "GNUMAKEFLAGS"}) {
    if (contains(environment.get(flags), '$')) {
      named_by_caller_.add_names_in(environment.get(flags));
    }
  }
}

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
    reuse_.budget().credit(earlier_->record.duration);
    report(earlier_->record, {});
    return true;
  }
  const bool is_due = earlier_ && earlier_->record.is_due;
  reuse_.journal.open(reuse_.state_folder(), observer_, reuse_.console(),
                      can_be_replayed || is_due || request() == Report::Request::trace_all);
  reuse_.journal.volatile_use().add(named_by_caller_);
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

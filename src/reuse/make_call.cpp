#include "mk2ninja/reuse/make_call.h"

namespace mk2ninja {

MakeCall::MakeCall(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
                   const Environment& environment, Strings ways_in)
    : reuse_(reuse),
      observer_(observer),
      label_(std::move(label)),
      key_(reuse.is_on() ? reuse.key_of("make", {words, environment.for_child({})}) : 0),
      ways_in_(std::move(ways_in)) {}

MakeCall::~MakeCall() {
  if (!has_begun_) return;
  reuse_.journal.note({Reason::failed});
  reuse_.journal.close();
}

Report::Request MakeCall::request() const {
  return reuse_.outbox ? static_cast<Report::Request>(reuse_.outbox->request())
                       : Report::Request::reason_only;
}

bool MakeCall::replay_or_begin(bool may_replay) {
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

void MakeCall::finish(bool has_succeeded) {
  if (!std::exchange(has_begun_, false)) return;
  reuse_.journal.note({has_succeeded ? reuse_.ban() : Reason::failed});
  Record run = reuse_.journal.close();

  const bool is_whole = !run.obstacle;
  Obstacle why_it_ran{earlier_ && earlier_->can_be_replayed() ? Reason::verifying
                                                              : Reason::recording};
  if (earlier_) why_it_ran.raise(earlier_->check.change);
  report(run, why_it_ran);
  if (reuse_.ban() != Reason::none) return;
  keep(run);
  // If some step has left a gap in the footprint, that step has a row in the log already. The row
  // for a sub-make is added by the make above it.
  if (is_whole && !reuse_.outbox) {
    why_it_ran.raise(run.obstacle);
    reuse_.log().add({{}, label_, why_it_ran, precise_clock() - start_});
  }
}

void MakeCall::keep(Record& run) {
  const bool is_whole = !run.obstacle;
  if (is_whole) run.obstacle = run.footprint.compare_after_run(start_on_disk_);
  if (earlier_ && earlier_->can_be_replayed()) reuse_.verify({}, label_, earlier_->record, run);
  if (!run.obstacle) return reuse_.store().save(key_, run);
  if (run.obstacle.rules_out_quiet_make()) {
    if (earlier_) reuse_.store().remove(key_);
    return;
  }
  // No target was made, so the steps may be quiet together. To find out, the next run traces all
  // of them, unless that has been tried.
  const bool is_known_unquiet =
      earlier_ && earlier_->holds() && earlier_->record.obstacle && !earlier_->record.is_due;
  if (is_known_unquiet) return;
  run.is_due = !is_whole || run.obstacle.reason != Reason::changes_files;
  run.keep_only_hints();
  std::erase_if(run.footprint.paths,
                [](const PathFact& fact) { return fact.written_at != 0 || fact.touched_at != 0; });
  reuse_.store().save(key_, run);
}

void MakeCall::report(const Record& record, const Obstacle& why_it_ran) const {
  if (!reuse_.outbox) return;
  if (request() == Report::Request::reason_only) {
    return reuse_.outbox->send(Report::encode({.obstacle = record.obstacle}, why_it_ran, {}));
  }
  FootprintWriter ways(reuse_.state_folder());
  for (const std::string& path : ways_in_) ways.look("/", path);
  reuse_.outbox->send(Report::encode(record, why_it_ran, ways.finish()));
}

void MakeCall::report_fixed_output(const Reuse& reuse, std::string_view text) {
  Record record;
  record.output.add(Stream::out, text);
  if (reuse.outbox) reuse.outbox->send(Report::encode(record, {}, {}));
}

}  // namespace mk2ninja

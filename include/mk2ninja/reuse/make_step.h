#pragma once

#include <optional>

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// What becomes of a make's record, once its journal is closed.
enum class MakeRecordPlan : std::uint8_t {
  save,
  remove,
  leave,
  save_negative,  ///< The next run, if nothing has changed, is not traced.
  save_due,       ///< The next run traces all of its steps.
};

/// `is_whole`: the journal has the footprints of all steps, and `run` comes from comparing those
/// with the disk.
MakeRecordPlan plan_make_record(const NotCacheable& run, bool is_whole,
                                const CheckedRecord* earlier);

/// All that one of our processes does, taken as one step. That may be a whole make, some of its
/// targets or one recipe. It needs no tracer, since the observer and the journal have what it
/// looked at.
class MakeStep {
 public:
  /// Call in the make's directory. `words` are all that tells it from others there. `ways_in` are
  /// the absolute paths that led there, which matter to the make above.
  MakeStep(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
           const Environment& environment, Strings ways_in = {});
  ~MakeStep();
  MakeStep(const MakeStep&) = delete;
  MakeStep& operator=(const MakeStep&) = delete;

  /// Returns true if the call has been replayed, and nothing is left to do. Otherwise it opens the
  /// journal.
  bool replay_or_begin(bool may_replay);
  /// Call after the last output.
  void finish(bool has_succeeded);

  /// Tells the make above that this sub-make has looked at nothing, and only printed `text`.
  static void report_fixed_output(const Reuse& reuse, std::string_view text);

 private:
  Report::Request request() const;
  void report(const Record& record, const NotCacheable& why_it_ran) const;
  void keep(Record& run);

  Reuse& reuse_;
  Observer& observer_;
  std::string label_;
  StepKey key_;
  VolatileUse named_by_caller_;
  Strings ways_in_;
  std::optional<CheckedRecord> earlier_;
  Time start_ = monotonic_clock();
  Time start_on_disk_ = file_clock();
  bool has_begun_ = false;
};

}  // namespace mk2ninja

#pragma once

#include "mk2ninja/facts/observer.h"
#include "mk2ninja/reuse/reuse.h"

namespace mk2ninja {

/// All that one of our processes does, taken as one step. That may be a whole make, some of its
/// targets or one recipe. It needs no tracer, since the observer and the journal have what it
/// looked at.
class MakeCall {
 public:
  /// Call in the make's directory. `words` are all that tells it from others there. `ways_in` are
  /// the absolute paths that led there, which matter to the make above.
  MakeCall(Reuse& reuse, Observer& observer, std::string label, const Strings& words,
           const Environment& environment, Strings ways_in = {});
  ~MakeCall();
  MakeCall(const MakeCall&) = delete;
  MakeCall& operator=(const MakeCall&) = delete;

  /// Returns true if the call has been replayed, and nothing is left to do. Otherwise it opens the
  /// journal.
  bool replay_or_begin(bool may_replay);
  /// Call after the last output.
  void finish(bool has_succeeded);

  /// Tells the make above that this sub-make has looked at nothing, and only printed `text`.
  static void report_fixed_output(const Reuse& reuse, std::string_view text);

 private:
  Report::Request request() const;
  void report(const Record& record, const Obstacle& why_it_ran) const;
  void keep(Record& run);

  Reuse& reuse_;
  Observer& observer_;
  std::string label_;
  Hash key_;
  Strings ways_in_;
  std::optional<CheckedRecord> earlier_;
  Time start_ = precise_clock();
  Time start_on_disk_ = file_clock();
  bool has_begun_ = false;
};

}  // namespace mk2ninja

// How much time one build may spend on tracing. All of our processes in a tree share one ledger.
//
// A build earns a share of the time that it has taken, and all that its replays have saved. A trace
// begins only while the build has not spent that. A step cannot be traced in parts, so one that has
// begun may also use what earlier builds have left over.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <tuple>

#include "mk2ninja/os/clock.h"

namespace mk2ninja {

struct Ledger {
  // The present build.
  Time started_at = 0;
  Time last_entry_at = 0;
  Time spent = 0;
  Time saved = 0;
  bool has_new_steps = false;

  /// A first build has its probes at the start, before it has earned anything. This loan shrinks by
  /// what builds earn.
  Time advance = 2 * kSecond;
  Time savings = 0;
  Time saved_by_last_build = 0;
  /// How many builds in a row have met steps that had no record.
  int builds_with_new_steps = 0;

  void begin_build(Time now);
  /// What is left of the build's own earnings.
  Time own_balance() const;
  /// The same, if the build goes on to save what the last one did. An early step cannot wait for
  /// that.
  Time expected_balance() const;
  /// It is negative after a step has drawn on the savings.
  Time balance() const { return own_balance() + advance; }
  /// The most that one more trace may cost. It is 0 if none may begin.
  Time available() const { return balance() > 0 ? balance() + savings : 0; }
  bool is_overdrawn() const { return balance() + savings < 0; }
  /// Where new steps never cease, as with the time in an exported variable, their first traces are
  /// wasted.
  bool traces_new_steps() const;

  auto fields() {
    return std::tie(started_at, last_entry_at, spent, saved, has_new_steps, advance, savings,
                    saved_by_last_build, builds_with_new_steps);
  }
};

/// Where the ledger cannot be written, records cannot be either, and so nothing is available.
class TraceBudget {
 public:
  TraceBudget(std::string_view state_folder, const Clock& clock);

  void begin_build() const;
  /// The ledger hears of this at the next `settle`.
  void credit(Time saved) { unsettled_ += saved; }
  /// Enters the credits and the time, and returns the ledger as it then is.
  Ledger settle(bool has_met_new_step = false);
  /// A tracer's thread may call it.
  Ledger charge(Time cost) const;

 private:
  Ledger update(const std::function<void(Ledger&)>& change) const;

  std::string path_;
  const Clock& clock_;
  Time unsettled_ = 0;
};

/// Counts what the trace of one step costs, and says when to let go. It counts stops and reads no
/// clock, so that a busy machine records what an idle one would.
class TraceMeter {
 public:
  enum class Verdict : std::uint8_t {
    go_on,
    over_budget,
    /// Its calls have stopped leading to new programs, files or data, as in a `while read` loop.
    /// Such a step takes many times as long under a tracer, so it gets no loan and no savings.
    too_many_calls,
  };

  /// Without a budget there is no limit.
  explicit TraceMeter(const TraceBudget* budget) : budget_(budget) {}

  void count_program() { allowed_stops_ += kStopsForProgram; }
  void count_bytes(std::size_t count) { allowed_stops_ += count / kBytesForStop; }
  /// `files` is the number that the step has looked at so far.
  Verdict count_stop(std::size_t files);
  /// Whether a trace that has no budget should end all the same, for the reason of
  /// `too_many_calls`.
  bool is_endless(std::size_t files) const {
    return stops_ > 4 * (allowed_stops_ + files * kStopsForFile);
  }
  /// Charges the rest, and returns what the whole trace has cost.
  Time finish() const;

 private:
  static constexpr std::size_t kStopsForProgram = 1500;
  static constexpr std::size_t kStopsForFile = 50;
  static constexpr std::size_t kBytesForStop = 512;

  const TraceBudget* budget_;
  std::size_t stops_ = 0;
  std::size_t charged_stops_ = 0;
  std::size_t allowed_stops_ = 6000;
};

}  // namespace mk2ninja

#include "mk2ninja/reuse/trace_budget.h"

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/files.h"

namespace mk2ninja {
namespace {

constexpr Time kGrantForBuild = 30 * kMillisecond;
constexpr Time kMostSavings = 10 * kSecond;
/// A build earns one part in this many of its time.
constexpr Time kShare = 5;
/// On a shared core, with the tracer's own work.
constexpr Time kCostOfStop = 7000;
/// A thread, a fork and a record cost as much as this many.
constexpr std::size_t kStopsForStart = 150;
constexpr Hash kLedgerFormat = 2;

Time earned_by_time(const Ledger& ledger) {
  return std::max<Time>(ledger.last_entry_at - ledger.started_at - ledger.spent, 0) / kShare;
}

Time cost_of(std::size_t stops) { return static_cast<Time>(stops) * kCostOfStop; }

}  // namespace

Time Ledger::own_balance() const { return kGrantForBuild + earned_by_time(*this) + saved - spent; }

Time Ledger::expected_balance() const {
  return own_balance() + std::max<Time>(saved_by_last_build - saved, 0);
}

void Ledger::begin_build(Time now) {
  const Time left = balance() + savings;
  const Time loan =
      std::clamp(balance(), Time{0}, std::max<Time>(advance - earned_by_time(*this), 0));
  *this = {.started_at = now,
           .last_entry_at = now,
           .advance = loan,
           .savings = std::clamp(left - loan, Time{0}, kMostSavings),
           .saved_by_last_build = saved,
           .builds_with_new_steps = has_new_steps ? builds_with_new_steps + 1 : 0};
}

bool Ledger::traces_new_steps() const {
  constexpr int kMostInARow = 5;
  return builds_with_new_steps < kMostInARow;
}

TraceBudget::TraceBudget(std::string_view state_folder, const Clock& clock)
    : path_(join_path(state_folder, "budget")), clock_(clock) {}

Ledger TraceBudget::update(const std::function<void(Ledger&)>& change) const {
  const Time now = clock_.monotonic();
  Ledger ledger;
  const bool is_stored = edit_locked_file(path_, [&](std::string_view bytes) {
    ledger = decode_file<Ledger>(bytes, kLedgerFormat)
                 .value_or(Ledger{.started_at = now, .last_entry_at = now});
    change(ledger);
    ledger.last_entry_at = now;
    return encode_file(ledger, kLedgerFormat);
  });
  return is_stored ? ledger : Ledger{.spent = kMostSavings};
}

void TraceBudget::begin_build() const {
  update([this](Ledger& ledger) { ledger.begin_build(clock_.monotonic()); });
}

Ledger TraceBudget::settle(bool has_met_new_step) {
  return update([&](Ledger& ledger) {
    ledger.saved += std::exchange(unsettled_, 0);
    ledger.has_new_steps |= has_met_new_step;
  });
}

Ledger TraceBudget::charge(Time cost) const {
  return update([cost](Ledger& ledger) { ledger.spent += cost; });
}

TraceMeter::Verdict TraceMeter::count_stop(std::size_t files) {
  constexpr std::size_t kStopsBetweenCharges = 2048;
  stops_ += stops_ == 0 ? kStopsForStart : 1;
  if (budget_ == nullptr || stops_ - charged_stops_ < kStopsBetweenCharges) return Verdict::go_on;
  charged_stops_ = stops_;
  const Ledger ledger = budget_->charge(cost_of(kStopsBetweenCharges));
  if (stops_ > allowed_stops_ + files * kStopsForFile && ledger.expected_balance() < 0) {
    return Verdict::too_many_calls;
  }
  return ledger.is_overdrawn() ? Verdict::over_budget : Verdict::go_on;
}

Time TraceMeter::finish() const {
  if (budget_ != nullptr && stops_ > charged_stops_) {
    budget_->charge(cost_of(stops_ - charged_stops_));
  }
  return cost_of(stops_);
}

}  // namespace mk2ninja

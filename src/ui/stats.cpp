#include "mk2ninja/ui/stats.h"

namespace mk2ninja {

void Stats::phase_began(std::string_view name) {
  const Time now = monotonic_clock();
  phases_[current_].duration += now - std::exchange(since_, now);
  for (current_ = 0; current_ < phases_.size(); ++current_) {
    if (phases_[current_].label == name) return;
  }
  phases_.push_back({std::string(name)});
}

void Stats::shell_call_ended(const Effect& call, Time duration) {
  constexpr std::size_t kLongestShown = 70;
  const std::string command = replace_all(trim(call.subject).substr(0, kLongestShown), "\n", " ");
  shell_calls_.push_back(
      {concat(call.location ? call.location.str() + ": " : "", command), duration});
}

std::string Stats::report(const Locate& locate) {
  constexpr std::size_t kSlowestShown = 10;
  phase_began(phases_[current_].label);
  std::string text = "Time by phase:\n";
  Time total = 0;
  for (const Timed& phase : phases_) {
    text += timed_row(phase.duration, phase.label);
    total += phase.duration;
  }
  text += timed_row(total, "total");
  if (!shell_calls_.empty()) {
    text += concat("Slowest of ", std::to_string(shell_calls_.size()), " $(shell) calls:\n");
  }
  std::ranges::sort(shell_calls_,
                    [](const Timed& a, const Timed& b) { return a.duration > b.duration; });
  shell_calls_.resize(std::min(kSlowestShown, shell_calls_.size()));
  for (const Timed& call : shell_calls_) text += timed_row(call.duration, call.label);
  return text + report_steps(locate);
}

std::string Stats::report_steps(const Locate& locate) const {
  if (reuse_.mode() == ReuseMode::off) return "No step is skipped: reuse is turned off.\n";
  if (!reuse_.is_on()) return "No step is skipped: there is no .mk2ninja/ to keep records in.\n";
  return (is_apart_
              ? table_of("Steps that ran in this translation", steps_.unwritten_rows(), locate)
              : "") +
         table_of("Steps that ran in the last build", steps_.written_rows(), locate);
}

}  // namespace mk2ninja

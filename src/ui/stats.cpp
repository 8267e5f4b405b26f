#include "mk2ninja/ui/stats.h"

#include <cstdio>

namespace mk2ninja {

std::string timed_row(Time duration, std::string_view label) {
  char figure[32];
  std::snprintf(figure, sizeof figure, "%10.1f ms  ", static_cast<double>(duration) / 1e6);
  return concat(figure, label, "\n");
}

void Stats::begin(std::string_view phase) {
  const Time now = precise_clock();
  phases_[current_].duration += now - std::exchange(since_, now);
  for (current_ = 0; current_ < phases_.size(); ++current_) {
    if (phases_[current_].name == phase) return;
  }
  phases_.push_back({phase});
}

void Stats::add_shell(Location location, std::string_view command, Time duration) {
  constexpr std::size_t kLongestShown = 70;
  shells_.push_back(
      {location, replace_all(trim(command).substr(0, kLongestShown), "\n", " "), duration});
}

std::string Stats::report() {
  constexpr std::size_t kSlowestShown = 10;
  begin(phases_[current_].name);
  std::string text = "Time by phase:\n";
  Time total = 0;
  for (const Phase& phase : phases_) {
    text += timed_row(phase.duration, phase.name);
    total += phase.duration;
  }
  text += timed_row(total, "total");
  if (shells_.empty()) return text;
  std::sort(shells_.begin(), shells_.end(),
            [](const auto& a, const auto& b) { return a.duration > b.duration; });
  text += concat("Slowest of ", std::to_string(shells_.size()), " $(shell) calls:\n");
  for (std::size_t i = 0; i < std::min(kSlowestShown, shells_.size()); ++i) {
    const ShellCall& call = shells_[i];
    text += timed_row(call.duration,
                      concat(call.location ? call.location.str() + ": " : "", call.command));
  }
  return text;
}

}  // namespace mk2ninja

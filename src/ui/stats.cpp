#include "mk2ninja/ui/stats.h"

#include <fmt/format.h>

namespace mk2ninja {
namespace {

std::string timed_row(Time duration, std::string_view label) {
  return fmt::format("{:10.1f} ms  {}\n", static_cast<double>(duration) / kMillisecond, label);
}

struct Total {
  Time duration = 0;
  int runs = 0;
};

std::map<std::string, Total> totals_in(std::string_view text, const Stats::Locate& locate) {
  std::map<std::string, Total> totals;
  while (!text.empty()) {
    const Time duration = parse_integer(take_line(text)).value_or(0);
    std::string place(take_line(text));
    const std::string_view label = take_line(text);
    if (const Location found = place.empty() ? locate(Name(label)) : Location()) {
      place = found.str();
    }
    Total& total = totals[concat(place, place.empty() ? "" : ": ", label, ": ", take_line(text))];
    total.duration += duration;
    ++total.runs;
  }
  return totals;
}

std::string table(std::string_view title, std::string_view log, const Stats::Locate& locate) {
  constexpr std::size_t kMostShown = 40;
  const std::map<std::string, Total> totals = totals_in(log, locate);
  if (totals.empty()) return concat(title, ": none\n");
  std::vector<std::pair<std::string, Total>> rows(totals.begin(), totals.end());
  std::ranges::stable_sort(
      rows, [](const auto& a, const auto& b) { return a.second.duration > b.second.duration; });
  std::string text = concat(title, ":\n");
  for (const auto& [words, total] : std::span(rows).first(std::min(rows.size(), kMostShown))) {
    text += timed_row(
        total.duration,
        total.runs == 1 ? words : concat(words, " (", std::to_string(total.runs), " runs)"));
  }
  if (rows.size() > kMostShown) {
    text += concat("and ", std::to_string(rows.size() - kMostShown), " more\n");
  }
  return text;
}

}  // namespace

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

void Stats::step_ran(const StepRun& step) {
  const std::string_view tree = parent_directory(reuse_.state_folder());
  const std::string place =
      step.location ? absolute_path(reuse_.directory(), step.location.str()) : "";
  for (const std::string& field :
       {std::to_string(step.duration), std::string(path_from(tree, place)), step.label,
        step.not_cacheable.describe(tree)}) {
    unwritten_steps_.append(escape_line_breaks(field)).append("\n");
  }
}

void Stats::forget_last_build() const {
  if (!reuse_.state_folder().empty()) remove_file(steps_file());
}

void Stats::write_steps() {
  // Only the start of a build clears the file, and a sub-make can be started by hand.
  constexpr std::uint64_t kLargest = 16 << 20;
  if (is_apart_ || unwritten_steps_.empty() || stamp_of(steps_file()).size >= kLargest) return;
  append_to_file(steps_file(), std::exchange(unwritten_steps_, {}));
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
  return (is_apart_ ? table("Steps that ran in this translation", unwritten_steps_, locate) : "") +
         table("Steps that ran in the last build", read_file(steps_file()).text, locate);
}

}  // namespace mk2ninja

#include "mk2ninja/ui/stats.h"

#include <cstdio>
#include <map>

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

std::string timed_row(Time duration, std::string_view label) {
  char figure[32];
  std::snprintf(figure, sizeof figure, "%10.1f ms  ", static_cast<double>(duration) / 1e6);
  return concat(figure, label, "\n");
}

void Stats::begin(std::string_view phase) {
  const Time now = wall_clock();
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

// Each row is four lines: the nanoseconds, the makefile line, the label and the reason.

namespace {

struct Total {
  Time duration = 0;
  int runs = 0;
};

std::map<std::string, Total> totals_in(std::string_view text,
                                       const std::function<Location(Name)>& locate) {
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

std::string table(std::string_view title, std::string_view log,
                  const std::function<Location(Name)>& locate) {
  constexpr std::size_t kMostShown = 40;
  const std::map<std::string, Total> totals = totals_in(log, locate);
  if (totals.empty()) return concat(title, ": none\n");
  std::vector<std::pair<std::string, Total>> rows(totals.begin(), totals.end());
  std::stable_sort(rows.begin(), rows.end(), [](const auto& a, const auto& b) {
    return a.second.duration > b.second.duration;
  });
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

StepLog::StepLog(const std::string& state_folder, std::string directory)
    : tree_(parent_directory(state_folder)),
      directory_(std::move(directory)),
      file_(join_path(state_folder, "steps")) {}

void StepLog::clear() const { remove_file(file_); }

void StepLog::add(const Row& row) {
  const std::string place = row.location ? absolute_path(directory_, row.location.str()) : "";
  for (const std::string& field :
       {std::to_string(row.duration), std::string(path_from(tree_, place)), row.label,
        row.not_cacheable.describe(tree_)}) {
    unwritten_.append(escape_line_breaks(field)).append("\n");
  }
}

void StepLog::flush() {
  if (is_apart_) return;
  // Only the start of a build clears the file, and a sub-make can be started by hand.
  constexpr std::uint64_t kLargest = 16 << 20;
  if (!unwritten_.empty() && stamp_of(file_).size < kLargest) append_to_file(file_, unwritten_);
  unwritten_.clear();
}

std::string StepLog::report(const std::function<Location(Name)>& locate) const {
  return (is_apart_ ? table("Steps that ran in this translation", unwritten_, locate) : "") +
         table("Steps that ran in the last build", read_file(file_).text, locate);
}

}  // namespace mk2ninja

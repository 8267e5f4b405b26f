#include "mk2ninja/ui/step_log.h"

#include <map>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/ui/stats.h"

namespace mk2ninja {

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
        row.obstacle.describe(tree_)}) {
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

#include "mk2ninja/ui/step_log.h"

#include <fmt/format.h>

namespace mk2ninja {
namespace {

std::vector<StepLog::Row> rows_in(std::string_view text) {
  std::vector<StepLog::Row> rows;
  while (!text.empty()) {
    StepLog::Row& row = rows.emplace_back();
    row.duration = parse_integer(take_line(text)).value_or(0);
    for (std::string* field : {&row.place, &row.label, &row.reason}) *field = take_line(text);
  }
  return rows;
}

struct Total {
  Time duration = 0;
  int runs = 0;
};

std::map<std::string, Total> totals_of(const std::vector<StepLog::Row>& rows,
                                       const StepLog::Locate& locate) {
  std::map<std::string, Total> totals;
  for (const StepLog::Row& row : rows) {
    const Location found = row.place.empty() ? locate(Name(row.label)) : Location();
    const std::string place = found ? found.str() : row.place;
    Total& total = totals[concat(place, place.empty() ? "" : ": ", row.label, ": ", row.reason)];
    total.duration += row.duration;
    ++total.runs;
  }
  return totals;
}

}  // namespace

void StepLog::add(const StepRun& step) {
  const std::string_view tree = parent_directory(reuse_.state_folder());
  const std::string place =
      step.location ? absolute_path(reuse_.directory(), step.location.str()) : "";
  add({step.duration, std::string(path_from(tree, place)), step.label,
       step.not_cacheable.describe(tree)});
}

void StepLog::add(const Row& row) {
  for (const std::string& field :
       {std::to_string(row.duration), row.place, row.label, row.reason}) {
    unwritten_.append(escape_line_breaks(field)).append("\n");
  }
}

void StepLog::write() {
  // Only the start of a build clears the file, and a sub-make can be started by hand.
  constexpr std::uint64_t kLargest = 16 << 20;
  if (unwritten_.empty() || reuse_.state_folder().empty() || stamp_of(path()).size >= kLargest) {
    return;
  }
  if (append_to_file(path(), unwritten_)) unwritten_.clear();
}

void StepLog::forget() const {
  if (!reuse_.state_folder().empty()) remove_file(path());
}

std::vector<StepLog::Row> StepLog::written_rows() const {
  return rows_in(reuse_.state_folder().empty() ? "" : read_file(path()).text);
}

std::vector<StepLog::Row> StepLog::unwritten_rows() const { return rows_in(unwritten_); }

std::string timed_row(Time duration, std::string_view label) {
  return fmt::format("{:10.1f} ms  {}\n", static_cast<double>(duration) / kMillisecond, label);
}

std::string table_of(std::string_view title, const std::vector<StepLog::Row>& rows,
                     const StepLog::Locate& locate) {
  constexpr std::size_t kMostShown = 40;
  const std::map<std::string, Total> totals = totals_of(rows, locate);
  if (totals.empty()) return concat(title, ": none\n");
  std::vector<std::pair<std::string, Total>> sorted(totals.begin(), totals.end());
  std::ranges::stable_sort(
      sorted, [](const auto& a, const auto& b) { return a.second.duration > b.second.duration; });
  std::string text = concat(title, ":\n");
  for (const auto& [words, total] : std::span(sorted).first(std::min(sorted.size(), kMostShown))) {
    text += timed_row(
        total.duration,
        total.runs == 1 ? words : concat(words, " (", std::to_string(total.runs), " runs)"));
  }
  if (sorted.size() > kMostShown) {
    text += concat("and ", std::to_string(sorted.size() - kMostShown), " more\n");
  }
  return text;
}

}  // namespace mk2ninja

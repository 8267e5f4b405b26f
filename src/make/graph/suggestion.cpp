#include "mk2ninja/make/graph/suggestion.h"

#include <numeric>

namespace mk2ninja {

namespace {

/// The number of insertions, deletions, replacements and swaps that turn one text into the other.
std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> older(b.size() + 1);
  std::vector<std::size_t> previous(b.size() + 1);
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (std::size_t i = 1; i <= a.size(); ++i) {
    older.swap(previous);
    previous.swap(row);
    row[0] = i;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      row[j] = std::min(
          {previous[j] + 1, row[j - 1] + 1, previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1)});
      if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1]) {
        row[j] = std::min(row[j], older[j - 2] + 1);
      }
    }
  }
  return row.back();
}

}  // namespace

std::string suggest_target(const Database& database, Name name) {
  constexpr std::size_t kLongestCompared = 200;
  const std::string_view wanted = name.text();
  std::size_t best_distance = wanted.size() < 6 ? 2 : 3;
  Name best;
  for (const Name known : database.mentioned()) {
    const std::size_t size = known.text().size();
    if (!database.marks(known).stated || known == name || size > kLongestCompared ||
        std::max(size, wanted.size()) - std::min(size, wanted.size()) >= best_distance) {
      continue;
    }
    if (const std::size_t distance = edit_distance(wanted, known.text());
        distance < best_distance) {
      best_distance = distance;
      best = known;
    }
  }
  return best ? concat("did you mean '", best.text(), "'?") : "";
}

}  // namespace mk2ninja

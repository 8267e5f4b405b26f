#include "mk2ninja/ui/cache_tally.h"

#include <fmt/format.h>

namespace mk2ninja {

// A miss has a label and a reason. A row with only a label is a restored recipe, one with only a
// reason is trouble, and one with neither is time that a recipe has saved although it ran.
struct CacheTally::Sum {
  int restored = 0;
  int restored_in_part = 0;
  Time saved = 0;
  std::vector<StepLog::Row> misses;
  std::string trouble;

  bool is_empty() const { return restored == 0 && misses.empty(); }
  std::string describe() const {
    return fmt::format(
        "{} {} restored from the cache, {:.1f} s saved; {} ran{}", restored,
        restored == 1 ? "recipe" : "recipes", static_cast<double>(saved) / kSecond, misses.size(),
        restored_in_part == 0 ? "" : fmt::format(", {} of them only in part", restored_in_part));
  }
};

void CacheTally::job_ended(const Job& job) {
  const CacheResult& result = job.cache;
  if (result.restored > 0) {
    log_.add(StepLog::Row{.duration = result.saved, .label = result.missed == 0 ? "restored" : ""});
  }
  if (result.missed == 0) return;
  const Command* first = job.commands.front().source;
  log_.add(StepRun{first != nullptr ? first->location : Location(), job.name.str(), result.why,
                   result.spent});
}

void CacheTally::write() {
  if (!reuse_.cache.trouble().empty()) log_.add(StepLog::Row{.reason = reuse_.cache.trouble()});
  log_.write();
}

CacheTally::Sum CacheTally::sum() const {
  std::vector<StepLog::Row> rows = log_.written_rows();
  for (StepLog::Row& row : log_.unwritten_rows()) rows.push_back(std::move(row));
  Sum sum;
  for (StepLog::Row& row : rows) {
    if (row.reason.empty()) {
      ++(row.label.empty() ? sum.restored_in_part : sum.restored);
      sum.saved += row.duration;
    } else if (!row.label.empty()) {
      sum.misses.push_back(std::move(row));
    } else if (sum.trouble.empty()) {
      sum.trouble = row.reason;
    }
  }
  return sum;
}

void CacheTally::sum_up(Stream stream, bool is_silent) const {
  if (!reuse_.wants_cache()) return;
  Console& console = reuse_.console();
  console.announce_directory("");  // "Leaving directory" has been printed already.
  const Sum all = sum();
  const auto say = [&console, stream](std::string_view text) {
    console.write(stream, concat(console.prefix(), text, "\n"));
  };
  if (!all.trouble.empty()) say(concat("trouble with the cache: ", all.trouble));
  if (!all.is_empty() && !is_silent) say(all.describe());
}

std::string CacheTally::report(const StepLog::Locate& locate) const {
  const Sum all = sum();
  if (all.is_empty() && !reuse_.wants_cache()) return "";
  std::string text = concat("In the last build: ", all.describe(), "\n");
  try {
    const CacheFolder folder = reuse_.cache.folder();
    text += concat("The cache in ", folder.folder(), " holds ", describe_size(folder.size()),
                   " of ", describe_size(folder.limit()), "\n");
  } catch (const Error& error) {
    text += concat(error.what(), "\n");
  }
  return text + table_of("Recipes that the cache has missed", all.misses, locate);
}

}  // namespace mk2ninja

#include "mk2ninja/history/time_report.h"

#include <fmt/format.h>

#include <map>
#include <set>

#include "mk2ninja/os/system.h"
#include "mk2ninja/reuse/cache/cache_folder.h"

namespace mk2ninja {
namespace {

using JobIndex = PastBuild::Index;
using PastJob = PastBuild::Job;

class PathFinder {
 public:
  explicit PathFinder(const PastBuild& build) : build_(build), ends_(build.jobs.size()) {}

  CriticalPath run() {
    CriticalPath path{.duration = length_of_make(0)};
    add_make(0, path.jobs);
    std::ranges::reverse(path.jobs);
    return path;
  }

 private:
  /// Within the job's own make.
  Time end_of(JobIndex job) {
    LargeStack::check_room();
    if (ends_[job]) return *ends_[job];
    ends_[job] = 0;
    const std::optional<JobIndex> before = last_of(build_.jobs[job].after);
    Time length = build_.jobs[job].duration();
    for (const Turn& turn : turns_of(job)) length -= turn.ended - turn.started - turn.length;
    return *(ends_[job] = length + (before ? end_of(*before) : 0));
  }

  std::optional<JobIndex> last_of(const std::vector<JobIndex>& jobs) {
    if (jobs.empty()) return std::nullopt;
    return *std::ranges::max_element(jobs, {}, [this](JobIndex job) { return end_of(job); });
  }

  Time length_of_make(JobIndex make) {
    const std::optional<JobIndex> last = last_of(build_.makes[make].jobs);
    return last ? end_of(*last) : 0;
  }

  /// Sub-makes of one job that ran side by side. Mostly that is just one.
  struct Turn {
    Time started = 0;
    Time ended = 0;
    JobIndex longest = 0;
    Time length = 0;
  };

  std::vector<Turn> turns_of(JobIndex job) {
    std::vector<Turn> turns;
    for (const JobIndex make : build_.jobs[job].sub_makes) {
      const PastBuild::Make& each = build_.makes[make];
      if (turns.empty() || each.started >= turns.back().ended) turns.push_back({each.started});
      Turn& turn = turns.back();
      turn.ended = std::max(turn.ended, each.ended);
      if (const Time length = length_of_make(make); length >= turn.length) {
        turn.longest = make;
        turn.length = length;
      }
    }
    return turns;
  }

  void add_make(JobIndex make, std::vector<JobIndex>& backwards) {
    std::set<JobIndex> seen;
    for (auto job = last_of(build_.makes[make].jobs); job && seen.insert(*job).second;
         job = last_of(build_.jobs[*job].after)) {
      if (build_.jobs[*job].is_leaf()) backwards.push_back(*job);
      std::vector<Turn> turns = turns_of(*job);
      for (; !turns.empty(); turns.pop_back()) add_make(turns.back().longest, backwards);
    }
  }

  const PastBuild& build_;
  std::vector<std::optional<Time>> ends_;
};

/// How the job slots were used, from one moment at which a job starts or ends to the next.
class SlotUse {
 public:
  explicit SlotUse(const PastBuild& build)
      : slots(build.slots), build_(build), children_(build.jobs.size()) {
    std::vector<std::tuple<Time, bool, JobIndex>> changes;
    for (JobIndex job = 0; job < build.jobs.size(); ++job) {
      last_entries_.push_back(last_entry_of(job));
      if (build.jobs[job].duration() <= 0) continue;
      changes.emplace_back(build.jobs[job].started, true, job);
      changes.emplace_back(build.jobs[job].ended, false, job);
    }
    std::ranges::sort(changes);
    Time last = build.makes.front().started;
    for (const auto& [time, starts, job] : changes) {
      if (time > last) add_span(std::exchange(last, time), time);
      apply(job, starts);
    }
    // Without a -j, Ninja has more slots than there are cores, but only those are worth filling.
    if (slots == 0) slots = std::max(default_job_count(), most_busy_);
    for (const Span& span : spans_) add_idle_time(span);
  }

  int slots = 0;
  Time work = 0;
  Time idle = 0;
  std::map<std::optional<JobIndex>, Time> behind_jobs;
  std::map<JobIndex, Time> behind_loops;

 private:
  struct Span {
    Time start = 0;
    Time length = 0;
    int busy = 0;
    std::optional<JobIndex> oldest;
  };

  std::optional<JobIndex> parent_of(JobIndex job) const {
    return build_.makes[build_.jobs[job].make].parent;
  }

  /// When a loop over directories came to the last that had work. 0 for any other job.
  Time last_entry_of(JobIndex job) const {
    Time last = 0;
    for (const JobIndex make : build_.jobs[job].sub_makes) {
      if (build_.makes[make].has_work) last = build_.makes[make].started;
    }
    return build_.count_directories(job) > 1 ? last : 0;
  }

  /// A job that runs a make lends its slot to the jobs of that.
  void apply(JobIndex job, bool starts) {
    const auto update = [this](JobIndex each) {
      const std::pair key(build_.jobs[each].started, each);
      if (running_.contains(each) && children_[each] == 0) {
        busy_.insert(key);
      } else {
        busy_.erase(key);
      }
    };
    if (starts) running_.insert(job);
    if (!starts) running_.erase(job);
    update(job);
    if (const std::optional<JobIndex> parent = parent_of(job)) {
      children_[*parent] += starts ? 1 : -1;
      update(*parent);
    }
  }

  void add_span(Time start, Time end) {
    const int busy = static_cast<int>(busy_.size());
    most_busy_ = std::max(most_busy_, busy);
    work += busy * (end - start);
    spans_.push_back({start, end - start, busy,
                      busy_.empty() ? std::nullopt : std::optional(busy_.begin()->second)});
  }

  void add_idle_time(const Span& span) {
    const Time lost = (slots - span.busy) * span.length;
    if (lost <= 0) return;
    idle += lost;
    behind_jobs[span.oldest] += lost;
    // The innermost job that has yet to enter another directory.
    for (std::optional<JobIndex> job = span.oldest; job; job = parent_of(*job)) {
      if (last_entries_[*job] <= span.start) continue;
      behind_loops[*job] += lost;
      return;
    }
  }

  const PastBuild& build_;
  std::vector<int> children_;
  std::vector<Time> last_entries_;
  std::set<JobIndex> running_;
  std::set<std::pair<Time, JobIndex>> busy_;
  std::vector<Span> spans_;
  int most_busy_ = 0;
};

struct TimedRow {
  Time duration = 0;
  std::string label;
};

/// The rows keep their order, and the shortest are summed up in one.
std::string format_rows(const std::vector<TimedRow>& rows, std::size_t most) {
  std::vector<const TimedRow*> longest;
  longest.reserve(rows.size());
  for (const TimedRow& row : rows) longest.push_back(&row);
  std::ranges::stable_sort(longest, std::greater(), &TimedRow::duration);
  Time rest = 0;
  for (; longest.size() > most; longest.pop_back()) rest += longest.back()->duration;
  std::ranges::sort(longest);
  const auto line = [](Time duration, std::string_view label) {
    return fmt::format("{:>12}  {}\n", describe_seconds(duration), label);
  };
  std::string text;
  for (const TimedRow* row : longest) text += line(row->duration, row->label);
  return rows.size() > most ? text + line(rest, counted(rows.size() - most, "other")) : text;
}

std::string format_longest_first(std::vector<TimedRow> rows, std::size_t most) {
  std::ranges::stable_sort(rows, std::greater(), &TimedRow::duration);
  return format_rows(rows, most);
}

std::string report_slowest(const PastBuild& build) {
  constexpr std::size_t kMostShown = 10;
  std::vector<TimedRow> rows;
  for (const PastJob& job : build.jobs) {
    // A make that is not ours, or a script, may take its time without any job that we see.
    if (!job.has_run || !job.sub_makes.empty()) continue;
    const std::string memory = job.peak_memory > 0 ? ", " + describe_size(job.peak_memory) : "";
    rows.push_back(
        {job.duration(), concat(build.label_of(job), memory, job.is_restored ? " (restored)" : "",
                                job.has_failed ? " (failed)" : "")});
  }
  return "Slowest jobs:\n" + format_longest_first(std::move(rows), kMostShown);
}

std::string report_critical_path(const PastBuild& build) {
  constexpr std::size_t kMostShown = 12;
  const CriticalPath path = CriticalPath::of(build);
  std::vector<TimedRow> rows;
  Time between = path.duration;
  for (const JobIndex job : path.jobs) {
    rows.push_back({build.jobs[job].duration(), build.label_of(build.jobs[job])});
    between -= rows.back().duration;
  }
  return concat("Critical path, ", describe_seconds(path.duration), ":\n",
                format_rows(rows, kMostShown),
                between > 0 ? format_rows({{between, "in makes and their scripts"}}, 1) : "");
}

std::string report_idle_slots(const PastBuild& build, const SlotUse& use) {
  constexpr std::size_t kMostShown = 5;
  std::vector<TimedRow> jobs;
  for (const auto& [job, lost] : use.behind_jobs) {
    jobs.push_back({lost, job ? "behind " + build.label_of(build.jobs[*job]) : "between jobs"});
  }
  std::vector<TimedRow> loops;
  for (const auto& [job, lost] : use.behind_loops) {
    loops.push_back(
        {lost, fmt::format("{}, which enters {} directories one at a time",
                           build.label_of(build.jobs[job]), build.count_directories(job))});
  }
  const double average =
      static_cast<double>(use.idle) / static_cast<double>(std::max<Time>(build.duration(), 1));
  return concat(fmt::format("Idle job slots, {:.1f} of {} on average, {} in all:\n", average,
                            use.slots, describe_seconds(use.idle)),
                format_longest_first(std::move(jobs), kMostShown),
                loops.empty() ? "" : "Of that, while a loop had other directories to go:\n",
                format_longest_first(loops, kMostShown));
}

}  // namespace

CriticalPath CriticalPath::of(const PastBuild& build) { return PathFinder(build).run(); }

std::string report_times(const PastBuild& build) {
  const SlotUse use(build);
  return concat("The jobs' times add up to ", describe_seconds(use.work), ".\n",
                report_slowest(build), report_critical_path(build), report_idle_slots(build, use));
}

}  // namespace mk2ninja

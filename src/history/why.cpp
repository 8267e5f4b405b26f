#include "mk2ninja/history/why.h"

#include <fmt/format.h>

#include <deque>
#include <map>
#include <numeric>
#include <unordered_map>

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

using Index = PastBuild::Index;

struct FirstCause {
  /// Of several, the earliest here explains a job best.
  enum class Kind : std::uint8_t {
    changed,
    removed,
    touched,
    future,
    command,
    missing,
    own_choice,
    forced,
    never_made,
    phony,
    asked,
  };

  Kind kind = Kind::asked;
  std::string path;
  std::string forced_by;

  bool operator<(const FirstCause& other) const {
    return std::tie(kind, path, forced_by) < std::tie(other.kind, other.path, other.forced_by);
  }

  /// What follows the path in a sentence.
  std::string predicate() const {
    constexpr std::string_view kWords[] = {
        "changed",
        "was removed",
        "only got a new time",
        "has a time in the future, so what needs it is remade in every build",
        "has a new command",
        "was missing",
        "was remade by its recipe's own choice, as after a new command or version",
        "is remade in every build, since it depends on ",
        "is remade in every build, since its recipe makes no such file",
        "is phony, and so is remade in every build",
        "was to be remade whatever the times, as with -B"};
    return concat(kWords[static_cast<std::size_t>(kind)], forced_by);
  }
  std::string sentence() const { return concat(path, " ", predicate()); }
};

/// What has led to a job: other jobs, and causes that no job explains.
struct Reasons {
  std::vector<Index> jobs;
  std::vector<FirstCause> causes;
};

class CauseGraph {
 public:
  explicit CauseGraph(const PastBuild& build) : build_(build), jobs_(build.jobs) {
    for (Index job = 0; job < jobs_.size(); ++job) {
      if (!jobs_[job].has_run) continue;
      if (jobs_[job].started_on_disk != 0) {
        first_tick_ = std::min(first_tick_, jobs_[job].started_on_disk);
      }
      makers_[jobs_[job].path].push_back(job);
      for (const Name sibling : jobs_[job].siblings) {
        makers_[build.path_of(jobs_[job].make, sibling.text())].push_back(job);
      }
    }
  }

  Reasons reasons_of(Index index) const {
    using enum FirstCause::Kind;
    const PastBuild::Job& job = jobs_[index];
    Reasons reasons;
    for (const NewerInput& input : job.newer) add_input(index, input, reasons);
    if (job.has_new_command) reasons.causes.push_back({command, job.path});
    add_sub_makes(job, reasons);
    if (!reasons.jobs.empty() || !reasons.causes.empty()) return reasons;

    const bool is_missing = job.time_before == kMissing;
    const bool makes_no_file = is_missing && !job.has_changed_target() && !job.has_failed;
    if (job.is_phony || (job.has_run && makes_no_file) || job.forced_by) reasons.jobs = job.after;
    if (!job.has_run) return reasons;
    if (job.is_phony || is_missing) {
      reasons.causes.push_back(
          {job.is_phony ? phony : (makes_no_file ? never_made : missing), job.path});
    } else if (job.forced_by && job.decides_for_itself) {
      reasons = {{}, {{own_choice, job.path}}};
    } else {
      reasons.causes.push_back({job.forced_by ? forced : asked, job.path, job.forced_by.str()});
    }
    return reasons;
  }

  /// The one cause under which the job is counted.
  const FirstCause& main_cause_of(Index job) {
    LargeStack::check_room();
    const auto [entry, is_new] = main_causes_.try_emplace(job, FirstCause{.path = jobs_[job].path});
    FirstCause& best = entry->second;
    if (!is_new) return best;
    Reasons reasons = reasons_of(job);
    // A job with a cause of its own would have run without the others.
    if (reasons.causes.empty() || !jobs_[job].newer.empty()) {
      for (const Index before : reasons.jobs) reasons.causes.push_back(main_cause_of(before));
    }
    if (!reasons.causes.empty()) {
      best = *std::ranges::min_element(reasons.causes, {}, &FirstCause::kind);
    }
    return best;
  }

  /// What is amiss with a job, though its first cause lies further back.
  Strings remarks_on(Index index) const {
    const PastBuild::Job& job = jobs_[index];
    Strings remarks;
    if (!job.is_leaf() || job.has_failed || job.newer.empty()) return remarks;
    const NewerInput& newest = job.newer.front();
    if (job.forced_by && !job.decides_for_itself) {
      remarks.push_back(
          FirstCause{FirstCause::Kind::forced, job.path, job.forced_by.str()}.sentence());
    } else if (!job.forced_by && job.time_after != kMissing && job.time_after < newest.time &&
               newest.time <= job.ended + build_.lead_of_wall_clock) {
      remarks.push_back(concat(job.path,
                               " is remade in every build, since its recipe leaves it older than ",
                               build_.path_of(job.make, newest.path.text())));
    }
    for (const NewerInput& input : job.newer) {
      const std::string path = build_.path_of(job.make, input.path.text());
      // Other files, such as stamps and thin archives, stand for more than their bytes.
      const bool is_source = guess::is_source_file(path) || guess::is_header_file(path);
      if (input.has_same_content && is_source && maker_of(path, input.time, index)) {
        remarks.push_back(concat(path, " only got a new time from its recipe"));
      }
    }
    return remarks;
  }

 private:
  void add_input(Index job, const NewerInput& input, Reasons& reasons) const {
    using enum FirstCause::Kind;
    const std::string path = build_.path_of(jobs_[job].make, input.path.text());
    if (input.time == kMissing) return reasons.causes.push_back({removed, path});
    if (const std::optional<Index> maker = maker_of(path, input.time, job)) {
      return reasons.jobs.push_back(*maker);
    }
    // `-W` gives a file the last time that there is.
    const bool is_ahead = input.time > jobs_[job].ended + build_.lead_of_wall_clock + kSecond &&
                          input.time != std::numeric_limits<Time>::max();
    reasons.causes.push_back(
        {is_ahead ? future : (input.has_same_content ? touched : changed), path});
  }

  /// The job that has given the file this time, before `user` needed it. Of a sub-make's job and
  /// the one that has started that make, it is the first.
  std::optional<Index> maker_of(const std::string& path, Time time, Index user) const {
    constexpr Time kBlur = 10 * kMillisecond;  // That of a direct compile's times.
    std::optional<Index> found;
    const auto consider = [&](Index job) {
      if (job == user || jobs_[job].ended > jobs_[user].started + kBlur) return;
      if (!found || jobs_[job].started > jobs_[*found].started) found = job;
    };
    if (const auto makers = makers_.find(path); makers != makers_.end()) {
      for (const Index job : makers->second) {
        if (jobs_[job].has_changed_target()) consider(job);
      }
    }
    // The file is no target, but some recipe has written it on the side.
    if (found || time <= first_tick_) return found;
    for (Index job = 0; job < jobs_.size(); ++job) {
      const PastBuild::Job& each = jobs_[job];
      if (each.started_on_disk != 0 && each.started_on_disk <= time &&
          time <= each.ended + build_.lead_of_wall_clock && has_waited_for(user, job)) {
        consider(job);
      }
    }
    return found;
  }

  /// Of the jobs that ran at one time, only such a one can be counted on to write an input.
  bool has_waited_for(Index user, Index job) const {
    std::vector<bool> is_seen(jobs_.size());
    for (std::vector<Index> open{user}; !open.empty();) {
      const Index each = open.back();
      open.pop_back();
      if (is_seen[each]) continue;
      is_seen[each] = true;
      if (build_.is_inside(job, each) && !runs_beside(job, user, each)) return true;
      append(open, jobs_[each].after);
      if (const auto parent = build_.makes[jobs_[each].make].parent) open.push_back(*parent);
    }
    return false;
  }

  /// Within a job that has both, only an earlier sub-make comes before.
  bool runs_beside(Index job, Index user, Index outer) const {
    return build_.is_inside(user, outer) &&
           jobs_[job].ended > build_.makes[jobs_[user].make].started;
  }

  /// The job that has made the same file, or else those that nothing in their make has waited for.
  void add_sub_makes(const PastBuild::Job& job, Reasons& reasons) const {
    std::vector<Index> same;
    std::vector<Index> last;
    for (const Index make : job.sub_makes) {
      std::vector<Index> awaited;
      for (const Index inner : build_.makes[make].jobs) append(awaited, jobs_[inner].after);
      sort_and_drop_repeats(awaited);
      for (const Index inner : build_.makes[make].jobs) {
        if (jobs_[inner].path == job.path && jobs_[inner].has_run) same.push_back(inner);
        if (!std::ranges::binary_search(awaited, inner)) last.push_back(inner);
      }
    }
    append(reasons.jobs, same.empty() ? last : same);
    if (same.empty() && !last.empty() && job.is_phony) append(reasons.jobs, job.after);
  }

  const PastBuild& build_;
  const std::vector<PastBuild::Job>& jobs_;
  std::unordered_map<std::string, std::vector<Index>> makers_;
  Time first_tick_ = std::numeric_limits<Time>::max();
  std::unordered_map<Index, FirstCause> main_causes_;
};

/// The first lines, each once, and the number of the others.
std::string first_of(const Strings& lines, std::size_t most, std::string_view others) {
  Strings distinct;
  std::unordered_map<std::string_view, bool> is_seen;
  for (const std::string& line : lines) {
    if (!std::exchange(is_seen[line], true)) distinct.push_back(line);
  }
  std::string text;
  for (const std::string& line : std::span(distinct).first(std::min(most, distinct.size()))) {
    text += concat(replace_all(line, "\n", "\\n"), "\n");
  }
  if (distinct.size() <= most) return text;
  return concat(text, "and ", counted(distinct.size() - most, others), "\n");
}

std::string describe_remarks(const CauseGraph& graph, const std::vector<Index>& jobs) {
  constexpr std::size_t kMostRemarks = 10;
  Strings remarks;
  for (const Index job : jobs) append(remarks, graph.remarks_on(job));
  return first_of(remarks, kMostRemarks, "more remark");
}

/// Thousands of targets may each be their own cause, for one reason.
std::string_view group_of(FirstCause::Kind kind) {
  using enum FirstCause::Kind;
  if (kind == missing) return "targets were missing";
  if (kind == command) return "targets have new commands";
  if (kind == own_choice) return "targets were remade by their recipes' own choice";
  return kind == asked ? "targets were to be remade whatever the times, as with -B" : "";
}

std::optional<Index> find_job(const PastBuild& build, const Strings& paths) {
  // The outermost job has the name first, and the others come up in its chain.
  std::optional<Index> found;
  const auto search = [&](const auto& is_meant) {
    for (Index job = 0; job < build.jobs.size(); ++job) {
      const PastBuild::Job& each = build.jobs[job];
      const auto is_sibling = [&](Name name) {
        return is_meant(build.path_of(each.make, name.text()));
      };
      if (!is_meant(each.path) && std::ranges::none_of(each.siblings, is_sibling)) continue;
      if (!each.has_run && !each.is_phony) continue;
      if (!found || (each.has_run && !build.jobs[*found].has_run) || build.is_inside(*found, job)) {
        found = job;
      }
    }
    return found.has_value();
  };
  for (const std::string& path : paths) {
    if (search([&path](const std::string& each) { return each == path; })) return found;
  }
  search([end = "/" + paths.back()](const std::string& each) { return each.ends_with(end); });
  return found;
}

}  // namespace

std::string explain_build(const PastBuild& build) {
  constexpr std::size_t kMostGroups = 20;
  struct Group {
    std::size_t jobs = 0;
    Time duration = 0;
    std::map<std::string, std::string> sentences;  ///< By the paths.
  };
  CauseGraph graph(build);
  std::map<std::string, Group> groups;
  std::vector<Index> counted_jobs;
  for (Index job = 0; job < build.jobs.size(); ++job) {
    if (!build.jobs[job].is_leaf()) continue;
    const FirstCause& cause = graph.main_cause_of(job);
    const std::string_view shared = group_of(cause.kind);
    Group& group = groups[shared.empty() ? cause.sentence() : std::string(shared)];
    ++group.jobs;
    group.duration += build.jobs[job].duration();
    group.sentences.try_emplace(cause.path, cause.sentence());
    counted_jobs.push_back(job);
  }
  std::vector<std::pair<std::string, Group>> sorted(groups.begin(), groups.end());
  std::ranges::stable_sort(sorted, std::greater(),
                           [](const auto& each) { return each.second.duration; });
  Strings lines;
  for (const auto& [words, group] : sorted) {
    const auto& [path, sentence] = *group.sentences.begin();
    const std::size_t count = group.sentences.size();
    lines.push_back(fmt::format(
        "{:>10} {:>9}  {}", counted(group.jobs, "job"), describe_seconds(group.duration),
        count == 1 ? sentence : fmt::format("{} {}, such as {}", count, words, path)));
  }
  return first_of(lines, kMostGroups, "more cause") + describe_remarks(graph, counted_jobs);
}

Strings remarks_on(const PastBuild& build, const Strings& paths) {
  std::vector<Index> jobs(build.jobs.size());
  std::iota(jobs.begin(), jobs.end(), 0);
  if (!paths.empty()) {
    const std::optional<Index> target = find_job(build, paths);
    std::erase_if(jobs, [&](Index job) {
      return !target || build.jobs[job].path != build.jobs[*target].path;
    });
  }
  const std::string text = describe_remarks(CauseGraph(build), jobs);
  const std::vector<std::string_view> lines = split(text);
  return {lines.begin(), lines.end()};
}

std::string explain_target(const PastBuild& build, const Strings& paths) {
  constexpr std::size_t kMostChains = 5;
  const std::optional<Index> target = find_job(build, paths);
  if (!target) return "";

  // The search is breadth first, so each cause gets its shortest chain.
  const CauseGraph graph(build);
  std::unordered_map<Index, Index> needed_by{{*target, *target}};
  std::map<FirstCause, Index> causes;
  std::vector<Index> reached{*target};
  for (std::size_t at = 0; at < reached.size(); ++at) {
    const Index job = reached[at];
    const Reasons reasons = graph.reasons_of(job);
    for (const FirstCause& cause : reasons.causes) causes.try_emplace(cause, job);
    for (const Index before : reasons.jobs) {
      if (needed_by.try_emplace(before, job).second) reached.push_back(before);
    }
  }

  Strings lines;
  std::vector<Index> shown;
  for (const auto& [cause, first] : causes) {
    // Most sub-makes are entered in every build, and have nothing to do.
    if (!lines.empty() && !build.jobs[first].is_leaf() && cause.kind >= FirstCause::Kind::forced) {
      continue;
    }
    std::deque<std::string> chain{cause.path};
    for (Index job = first;; job = needed_by[job]) {
      const PastBuild::Job& each = build.jobs[job];
      if ((each.has_run || job == target) && each.path != chain.front()) {
        chain.push_front(each.path);
      }
      if (lines.size() < kMostChains) shown.push_back(job);
      if (job == target) break;
    }
    lines.push_back(
        concat(join({chain.begin(), chain.end()}, ", because "), " ", cause.predicate()));
  }
  return first_of(lines, kMostChains, "more cause") + describe_remarks(graph, shown);
}

}  // namespace mk2ninja

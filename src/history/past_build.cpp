#include "mk2ninja/history/past_build.h"

#include <fmt/format.h>

#include <unordered_map>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

PastBuild::PastBuild(BuildLog log, const std::string& tree) : top(tree) {
  makes.front().directory = ".";
  for (const LoggedMake& make : log.makes) {
    lead_of_wall_clock = make.lead_of_wall_clock;
    if (make.level > 0) continue;
    if (!is_within(make.directory, tree)) top = make.directory;  // The tree has moved since.
    makes.front().directory = path_from(top, make.directory);
    slots = std::max(slots, make.slots);
  }
  add_direct_compiles(log);
  std::vector<const LoggedMake*> logged{nullptr};
  for (LoggedMake& make : log.makes) {
    if (make.level > 0) {
      makes.push_back({std::string(path_from(top, make.directory)), make.goals});
      logged.push_back(&make);
    }
    add_jobs(make.level > 0 ? static_cast<Index>(makes.size() - 1) : 0, std::move(make.jobs));
  }
  find_parents(logged);
  for (const Job& job : jobs) {
    for (const Job* each = job.is_work() ? &job : nullptr; each != nullptr;) {
      Make& make = makes[each->make];
      make.has_work = true;
      each = make.parent ? &jobs[*make.parent] : nullptr;
    }
  }
}

// A compile has ended when it wrote its target. If no link has noted that time, the disk has it.
void PastBuild::add_direct_compiles(const BuildLog& log) {
  if (log.direct_compiles.empty()) return;
  if (log.makes.empty()) lead_of_wall_clock = wall_clock() - monotonic_clock();
  std::optional<Time> uptime_lead;
  std::unordered_map<Name, Time, NameHash> times;
  for (const LoggedMake& make : log.makes) {
    for (const NewerInput& object : make.small_compiles) {
      times.try_emplace(object.path, object.time);
    }
    if (!make.small_compiles.empty()) uptime_lead = make.lead_of_uptime;
  }
  if (!uptime_lead) uptime_lead = lead_of_uptime();

  std::vector<LoggedJob> compiles;
  for (const auto& [target, uptime] : log.direct_compiles) {
    constexpr Time kHalfATick = 5 * kMillisecond;
    constexpr Time kLongest = 60 * kSecond;  // A later time is not of this build.
    const auto noted = times.find(target);
    const Time time =
        noted != times.end() ? noted->second : stamp_of(join_path(top, target.text())).modified;
    const Time start = uptime - *uptime_lead + kHalfATick;
    const Time wall_start = start + lead_of_wall_clock;
    const bool is_known = time > wall_start - 2 * kHalfATick && time < wall_start + kLongest;
    const Time end = is_known ? time - lead_of_wall_clock : start;
    compiles.push_back({.target = target,
                        .has_run = true,
                        .is_edge = true,
                        .time_after = time,
                        .started = std::min(start, end),
                        .ended = end,
                        .has_failed = time == kMissing});
  }
  add_jobs(0, std::move(compiles));
}

void PastBuild::add_jobs(Index make, std::vector<LoggedJob> logged) {
  const auto first = static_cast<Index>(jobs.size());
  for (LoggedJob& each : logged) {
    const auto index = static_cast<Index>(jobs.size());
    Job& job = jobs.emplace_back(Job{std::move(each), make});
    job.path = path_of(make, job.target.text());
    std::erase_if(job.after, [&](Index before) { return before >= index - first; });
    for (Index& before : job.after) before += first;
    makes[make].jobs.push_back(index);
    if (!job.has_run) continue;
    for (Make* span : {&makes[make], &makes.front()}) {
      span->started = span->ended == 0 ? job.started : std::min(span->started, job.started);
      span->ended = std::max(span->ended, job.ended);
    }
  }
}

// Nothing is passed down to tell a sub-make of its job, since that would make the environment of
// each command differ. So the process ids tell, and where they cannot, the times and the levels.
void PastBuild::find_parents(const std::vector<const LoggedMake*>& logged) {
  std::unordered_multimap<int, Index> by_process;
  std::vector<Index> recursive;
  for (Index job = 0; job < jobs.size(); ++job) {
    for (const int process : jobs[job].processes) by_process.emplace(process, job);
    if (jobs[job].has_sub_make) recursive.push_back(job);
  }
  const auto level_of = [&](Index make) { return make == 0 ? 0 : logged[make]->level; };
  for (Index make = 1; make < makes.size(); ++make) {
    std::optional<Index>& parent = makes[make].parent;
    const auto consider = [&](Index job) {
      const int level = level_of(jobs[job].make);
      if (jobs[job].started <= makes[make].started && makes[make].started <= jobs[job].ended &&
          level < level_of(make) && (!parent || level > level_of(jobs[*parent].make))) {
        parent = job;
      }
    };
    for (const int process : logged[make]->lineage) {
      for (auto [each, end] = by_process.equal_range(process); each != end; ++each) {
        consider(each->second);
      }
    }
    if (!parent) std::ranges::for_each(recursive, consider);
    if (parent) jobs[*parent].sub_makes.push_back(make);
  }
  for (Job& job : jobs) {
    std::ranges::sort(job.sub_makes, {}, [this](Index make) { return makes[make].started; });
  }
}

void PastBuild::add_rules(const FindEdgeRule& rule_of, Name also) {
  std::unordered_map<Name, std::optional<Index>, NameHash> known;
  std::vector<Index> edges;
  for (const Index job : makes.front().jobs) {
    known[jobs[job].target] = job;
    for (const Name sibling : jobs[job].siblings) known[sibling] = job;
    if (jobs[job].is_edge) edges.push_back(job);
  }
  if (edges.empty()) return;

  std::function<std::optional<Index>(Name)> job_of;
  const auto jobs_below = [&job_of](const EdgeRule& rule) {
    LargeStack::check_room();
    std::vector<Index> below;
    for (const EdgeRule::Input& input : rule.inputs) {
      if (const std::optional<Index> job = job_of(input.path)) below.push_back(*job);
    }
    return below;
  };
  job_of = [&](Name target) {
    if (const auto [entry, is_new] = known.try_emplace(target); !is_new) return entry->second;
    const EdgeRule rule = rule_of(target);
    if (std::vector<Index> below = jobs_below(rule); !below.empty()) {
      known[target] = static_cast<Index>(jobs.size());
      add_jobs(0, {{.target = target, .is_phony = rule.is_phony || !rule.has_recipe}});
      jobs.back().after = std::move(below);
    }
    return known[target];
  };
  for (const Index job : edges) {
    const EdgeRule rule = rule_of(jobs[job].target);
    std::vector<Index> below = jobs_below(rule);
    std::erase(below, job);
    append(jobs[job].after, below);
    if (!jobs[job].place) jobs[job].place = rule.place;
  }
  if (also) job_of(also);
}

std::string PastBuild::path_of(Index make, std::string_view name) const {
  return std::string(
      path_from(top, absolute_path(absolute_path(top, makes[make].directory), name)));
}

std::string PastBuild::label_of(const Job& job) const {
  const std::string place = job.place ? concat(path_of(job.make, job.place.str()), ": ") : "";
  return escape_line_breaks(place + job.path);
}

bool PastBuild::is_inside(Index job, Index outer) const {
  std::optional<Index> each = job;
  while (each && each != outer) each = makes[jobs[*each].make].parent;
  return each.has_value();
}

std::size_t PastBuild::count_directories(Index job) const {
  std::vector<std::string_view> directories;
  for (const Index make : jobs[job].sub_makes) {
    if (makes[make].has_work) {
      directories.push_back(makes[make].directory);
    }
  }
  sort_and_drop_repeats(directories);
  return directories.size();
}

std::string PastBuild::describe() const {
  const auto count = static_cast<std::size_t>(std::ranges::count_if(jobs, &Job::is_leaf));
  return concat(counted(count, "job"), " in ", describe_seconds(duration()), ", on ",
                describe_time(makes.front().started + lead_of_wall_clock));
}

std::string describe_seconds(Time duration) {
  return fmt::format("{:.{}f} s", static_cast<double>(duration) / kSecond,
                     duration < 10 * kSecond ? 2 : 1);
}

}  // namespace mk2ninja

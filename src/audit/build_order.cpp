#include "mk2ninja/audit/build_order.h"

namespace mk2ninja {

MakeOrder::MakeOrder(const MakeLog& make, const std::vector<bool>& new_depfiles)
    : make_(make), prerequisites_(make.targets.size()), uses_(make.targets.size()) {
  for (std::uint32_t by = 0; by < make.targets.size(); ++by) {
    for (const PrerequisiteLog& prerequisite : make.targets[by].prerequisites) {
      if (prerequisite.depfile != 0 && new_depfiles[prerequisite.depfile - 1]) continue;
      uses_[prerequisite.target].push_back({by, prerequisites_[by].size()});
      prerequisites_[by].push_back(prerequisite);
      has_waits_ |= prerequisite.waits;
    }
  }
}

bool MakeOrder::comes_before(std::uint32_t first, std::uint32_t then) {
  if (make_.is_serial ||
      make_.is_for_makefiles(make_.targets[first]) != make_.is_for_makefiles(make_.targets[then])) {
    return true;
  }
  if (std::exchange(last_asked_, then) != then) {
    const auto prerequisites_of = [this](std::uint32_t each) -> const auto& {
      return prerequisites_[each];
    };
    below_last_asked_ = all_below(then, prerequisites_.size(), prerequisites_of);
  }
  return below_last_asked_[first] || (has_waits_ && all_after(first)[then]);
}

// A target comes after `first` if it needs one that does, or if every prerequisite to it is held
// back. A prerequisite is held back by a `.WAIT` behind such a target, or because its own target is
// held back.
const std::vector<bool>& MakeOrder::all_after(std::uint32_t first) {
  const auto [entry, is_new] = after_.try_emplace(first, prerequisites_.size());
  std::vector<bool>& is_after = entry->second;
  if (!is_new) return is_after;
  std::unordered_map<std::uint32_t, std::size_t>
      held_from;  // By target: its first held prerequisite.
  std::unordered_map<std::uint32_t, std::size_t> held_uses;
  std::vector<std::uint32_t> newly_after{first};
  std::vector<Use> newly_held;
  while (!newly_after.empty() || !newly_held.empty()) {
    for (const std::uint32_t target : std::exchange(newly_after, {})) {
      if (is_after[target]) continue;
      is_after[target] = true;
      for (auto [by, prerequisite] : uses_[target]) {
        newly_after.push_back(by);
        while (++prerequisite < prerequisites_[by].size() &&
               !prerequisites_[by][prerequisite].waits) {
        }
        newly_held.push_back({by, prerequisite});
      }
    }
    for (const auto [by, from] : std::exchange(newly_held, {})) {
      std::size_t& held = held_from.try_emplace(by, prerequisites_[by].size()).first->second;
      for (; held > from; --held) {
        const std::uint32_t target = prerequisites_[by][held - 1].target;
        if (++held_uses[target] < uses_[target].size() || make_.targets[target].is_goal) continue;
        newly_after.push_back(target);
        newly_held.push_back({target, 0});
      }
    }
  }
  return is_after;
}

BuildOrder::BuildOrder(const std::vector<MakeLog>& makes) {
  for (const MakeLog& make : makes) {
    for (const TargetLog& target : make.targets) {
      if (target.time() != 0) runs_.push_back({&make, &target});
    }
  }
  std::ranges::stable_sort(
      runs_, [](TargetRun a, TargetRun b) { return a.target->time() < b.target->time(); });
  for (const TargetRun run : runs_) {
    if (run.target->has_run()) recipes_[run.target->started_at] = run;
    for (const FileTrace& file : run.target->trace.files) {
      if (file.writes) last_written_[file.path] = run.target->started_at;
    }
  }
}

std::vector<TargetRun> BuildOrder::way_to(TargetRun run) const {
  std::vector<TargetRun> way{run};
  for (auto above = recipes_.end();
       (above = recipes_.find(way.back().make->started_by)) != recipes_.end();) {
    way.push_back(above->second);
  }
  std::ranges::reverse(way);
  return way;
}

std::optional<BuildOrder::CommonMake> BuildOrder::lack_of_order(TargetRun first, TargetRun then) {
  const std::vector<TargetRun> first_way = way_to(first);
  const std::vector<TargetRun> then_way = way_to(then);
  const auto [a, b] =
      std::mismatch(first_way.begin(), first_way.end(), then_way.begin(), then_way.end());
  // A recipe runs its own commands and its sub-makes one after another.
  if (a == first_way.end() || b == then_way.end() || a->make != b->make) return std::nullopt;
  const MakeLog& make = *a->make;
  if (order_in(make).comes_before(make.position_of(*a->target), make.position_of(*b->target))) {
    return std::nullopt;
  }
  return CommonMake{&make, a->target, b->target};
}

MakeOrder& BuildOrder::order_in(const MakeLog& make) {
  if (const auto known = orders_.find(&make); known != orders_.end()) return known->second;
  std::vector<bool> new_depfiles;
  for (const std::string& depfile : make.depfiles) {
    const auto written = last_written_.find(depfile);
    new_depfiles.push_back(written != last_written_.end() &&
                           written->second > make.goals_started_at && make.goals_started_at != 0);
  }
  return orders_.try_emplace(&make, make, new_depfiles).first->second;
}

std::optional<CommonTarget> nearest_common_target(const BuildOrder::CommonMake& common_make) {
  const MakeLog& make = *common_make.make;
  for (const TargetLog* to_first = common_make.first;
       const TargetLog* above = make.parent_of(*to_first); to_first = above) {
    for (const TargetLog* each = common_make.then; each != nullptr; each = make.parent_of(*each)) {
      if (make.parent_of(*each) == above) return CommonTarget{above, to_first, each};
    }
  }
  return std::nullopt;
}

}  // namespace mk2ninja

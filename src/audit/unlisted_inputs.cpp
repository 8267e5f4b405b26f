#include "mk2ninja/audit/unlisted_inputs.h"

#include <set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/path_walk.h"
#include "mk2ninja/make/syntax/depfile.h"

namespace mk2ninja {

namespace {

/// The rules in the files that the build has written, which the next one will read as depfiles.
class NewDepfiles {
 public:
  void add(const MakeLog& make, const std::string& path) {
    constexpr std::size_t kEnoughToTell = 4096;
    if (!may_be_depfile(read_start(path, kEnoughToTell))) return;
    for (const RoughRule& rule : read_rough_rules(read_file(path).text)) {
      for (const std::string& target : rule.targets) {
        lists_[std::string(file_part(target))].push_back({&make, rule.prerequisites});
      }
    }
  }

  /// The files that they list for a target. The target's directory is not compared, since compilers
  /// drop it from the name.
  std::set<std::string> prerequisites_of(TargetRun run) {
    std::set<std::string> found;
    const auto lists = lists_.find(std::string(file_part(run.target->name)));
    if (lists == lists_.end()) return found;
    for (const auto& [make, names] : lists->second) {
      if (make->directory != run.make->directory) continue;
      for (const std::string& name : split_rough_names(names)) {
        found.insert(paths_.resolve(make->directory, name).path);
      }
    }
    return found;
  }

 private:
  std::unordered_map<std::string, std::vector<std::pair<const MakeLog*, std::string>>> lists_;
  PathResolver paths_;
};

class InputFinder {
 public:
  InputFinder(const BuildOrder& order, const ProjectFiles& project, const std::vector<Race>& races)
      : order_(order), project_(project) {
    for (const Race& race : races) {
      raced_.insert({{race.first.run.target, race.path}, {race.then.run.target, race.path}});
    }
    for (const TargetRun run : order.runs()) {
      for (const FileTrace& file : run.target->trace.files) {
        if (!file.writes || !file.remains || project.is_scratch(file.path)) continue;
        writers_[file.path].push_back(run);
        if (is_regular_file(file.path)) depfiles_.add(*run.make, file.path);
      }
    }
  }

  UnlistedInputs run() {
    for (const TargetRun run : order_.runs()) {
      if (run.target->has_run() && !run.target->always_runs) find_inputs_of(run);
    }
    return std::move(found_);
  }

 private:
  void find_inputs_of(TargetRun run) {
    const MakeLog& make = *run.make;
    const auto prerequisites_of = [&make](std::uint32_t each) -> const auto& {
      return make.targets[each].prerequisites;
    };
    const std::vector<bool> below =
        all_below(make.position_of(*run.target), make.targets.size(), prerequisites_of);
    std::vector<const std::string*> suspects;
    for (const FileTrace& file : run.target->trace.files) {
      if (file.reads && !file.changes() && project_.has_source(file.path) &&
          !raced_.contains({run.target, file.path}) && !is_below(make, below, file.path)) {
        suspects.push_back(&file.path);
      }
    }
    drop_those_in_depfiles(run, suspects);
    for (std::uint32_t i = 0; i < below.size() && !suspects.empty(); ++i) {
      if (below[i] && make.targets[i].has_run()) {
        drop_those_in_depfiles({&make, &make.targets[i]}, suspects);
      }
    }
    for (const std::string* path : suspects) {
      if (state_of(path->c_str()).is_regular()) found_[*path].push_back(run);
    }
  }

  void drop_those_in_depfiles(TargetRun run, std::vector<const std::string*>& suspects) {
    if (suspects.empty()) return;
    const std::set<std::string> listed = depfiles_.prerequisites_of(run);
    std::erase_if(suspects, [&listed](const std::string* path) { return listed.contains(*path); });
  }

  /// Whether the file is one of the prerequisites that `below` marks, or the recipe of one has
  /// written it. That recipe may be in another make.
  bool is_below(const MakeLog& make, const std::vector<bool>& below, std::string_view path) {
    const auto is_prerequisite = [&](std::string_view file) {
      const auto [first, end] = targets_of(make).equal_range(file);
      return std::any_of(first, end, [&below](const auto& each) { return below[each.second]; });
    };
    if (is_prerequisite(path)) return true;
    const auto writers = writers_.find(path);
    if (writers == writers_.end()) return false;
    for (const TargetRun writer : writers->second) {
      if (is_prerequisite(writer.target->real_path)) return true;
      for (const TargetRun above : order_.way_to(writer)) {
        if (above.make == &make && below[make.position_of(*above.target)]) return true;
      }
    }
    return false;
  }

  using TargetsByPath = std::unordered_multimap<std::string_view, std::uint32_t>;
  const TargetsByPath& targets_of(const MakeLog& make) {
    const auto [entry, is_new] = targets_.try_emplace(&make);
    for (std::uint32_t i = 0; is_new && i < make.targets.size(); ++i) {
      if (!make.targets[i].is_phony()) entry->second.emplace(make.targets[i].real_path, i);
    }
    return entry->second;
  }

  const BuildOrder& order_;
  const ProjectFiles& project_;
  std::set<std::pair<const TargetLog*, std::string_view>> raced_;
  std::unordered_map<std::string_view, std::vector<TargetRun>> writers_;
  std::map<const MakeLog*, TargetsByPath> targets_;
  NewDepfiles depfiles_;
  UnlistedInputs found_;
};

}  // namespace

UnlistedInputs find_unlisted_inputs(const BuildOrder& order, const ProjectFiles& project,
                                    const std::vector<Race>& races) {
  return InputFinder(order, project, races).run();
}

}  // namespace mk2ninja

#include "mk2ninja/audit/races.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/facts/state_folder.h"

namespace mk2ninja {
namespace {

using Side = Race::Side;
using Sides = std::vector<Side>;

struct FileHistory {
  Side changer;         ///< The last to change the file.
  Side maker;           ///< The last to make it come or go.
  Sides readers;        ///< Those that came after `changer`.
  Sides lookers;        ///< Those that came after `maker`.
  Sides vain_removers;  ///< Those that came after `changer`, and found nothing to remove.
};

struct DirectoryHistory {
  Sides removers;
  TargetRun maker;  ///< None if it was there before the audit.
  const DirectoryTrace* making = nullptr;
  std::vector<TargetRun> ensurers;
  Sides users;

  struct Change {
    Side side;
    const std::string* path;
  };
  std::vector<Change> changed_entries;
  std::vector<std::pair<TargetRun, const ListingTrace*>> listings;
};

struct VariableHistory {
  Sides setters;
  Sides readers;  ///< Those that do not set it.
};

class RaceFinder {
 public:
  RaceFinder(BuildOrder& order, const ProjectFiles& project) : order_(order), project_(project) {}

  std::vector<Race> run() {
    for (const TargetRun run : order_.runs()) {
      const RecipeTrace& trace = run.target->trace;
      if (!run.target->is_phony()) add_own_file(run);
      for (const ListingTrace& listing : trace.listings) add_listing(run, listing);
      for (const DirectoryTrace& directory : trace.directories) add_directory(run, directory);
      for (const FileTrace& file : trace.files) add_file(run, file);
      add_variables(run);
    }
    mark_idle_steps();
    return std::move(races_);
  }

 private:
  void compare(const Side& first, const Side& then, std::string_view path) {
    if (!first.run || first.run == then.run || project_.is_in_shared_cache(path)) return;
    // Whatever lists such a folder is not after the passing files of others.
    const bool is_listed = first.access == Access::lists || then.access == Access::lists;
    if (is_listed && project_.is_scratch(path)) return;
    if (const auto common_make = order_.lack_of_order(first.run, then.run)) {
      races_.push_back({first, then, path, *common_make});
    }
  }

  void compare_all(const Sides& firsts, const Side& then, std::string_view path) {
    for (const Side& first : firsts) compare(first, then, path);
  }

  /// Compares the make's own look at the target's file with whoever changed that. A file that only
  /// depfiles name is left out: a first build has no depfiles, so there the compiler's read counts.
  void add_own_file(TargetRun run) {
    const TargetLog& target = *run.target;
    if (target.is_only_in_depfiles && !target.has_recipe) return;
    const auto compare_with_changer = [&](const std::string& path) {
      const auto file = files_.find(path);
      if (file != files_.end()) compare(file->second.changer, {run, Access::checks}, path);
    };
    compare_with_changer(target.path);
    if (target.real_path != target.path) compare_with_changer(target.real_path);
    const auto directory = directories_.find(target.real_path);
    if (directory == directories_.end() || !directory->second.maker) return;
    if (target.has_recipe) {
      directory->second.ensurers.push_back(run);
    } else {
      need_directory({run, Access::checks}, target.real_path, directory->second);
    }
  }

  void add_file(TargetRun run, const FileTrace& file) {
    FileHistory& history = files_[file.path];
    if (file.changes()) return change_file(run, file, history);
    if (file.removes) {
      compare(history.changer, history.vain_removers.emplace_back(Side{run, Access::removes}),
              file.path);
    } else if (file.reads) {
      const Side reader{run, file.runs ? Access::runs : Access::reads};
      compare(history.changer, history.readers.emplace_back(reader), file.path);
    } else if (file.looks) {
      compare(history.maker, history.lookers.emplace_back(Side{run, Access::looks}), file.path);
    }
  }

  void change_file(TargetRun run, const FileTrace& file, FileHistory& history) {
    const Side changer{run, file.writes ? Access::writes : Access::removes};
    compare(std::exchange(history.changer, changer), changer, file.path);
    compare_all(std::exchange(history.readers, {}), changer, file.path);
    compare_all(std::exchange(history.vain_removers, {}), changer, file.path);
    if (!file.comes_or_goes()) return;
    history.maker = changer;
    compare_all(std::exchange(history.lookers, {}), changer, file.path);
    if (file.existed != file.remains) change_entry(changer, file.path);
  }

  void add_directory(TargetRun run, const DirectoryTrace& directory) {
    DirectoryHistory& history = directories_[directory.path];
    if (directory.needs && !asks_as_its_maker_did(directory, history)) {
      need_directory({run, Access::needs_directory}, directory.path, history);
    }
    if (directory.removes) remove_directory(run, directory, history);
    if (!directory.remains) return;
    if (directory.ensures || asks_as_its_maker_did(directory, history)) {
      ensure_directory(run, directory, history);
    }
  }

  /// Whether the same program asked for the directory as in the recipe that made it. This recipe
  /// then most likely has the same `test -d dir || mkdir dir`.
  static bool asks_as_its_maker_did(const DirectoryTrace& directory,
                                    const DirectoryHistory& history) {
    return history.maker && !directory.first_asker.empty() &&
           directory.first_asker == history.making->first_asker;
  }

  void need_directory(const Side& user, std::string_view path, DirectoryHistory& history) {
    history.users.push_back(user);
    if (!history.maker) return;
    TargetRun best = history.maker;
    for (const TargetRun ensurer : history.ensurers) {
      if (!order_.lack_of_order(ensurer, user.run)) return;
      // A target that does nothing else is the one to wait for.
      if (best.target->trace.leaves_files() && !ensurer.target->trace.leaves_files()) {
        best = ensurer;
      }
    }
    compare({best, Access::makes_directory}, user, path);
  }

  void remove_directory(TargetRun run, const DirectoryTrace& directory, DirectoryHistory& history) {
    const Side remover{run, Access::removes};
    compare_all(history.users, remover, directory.path);
    if (!std::exchange(history.users, {}).empty()) history.removers.clear();
    history.removers.push_back(remover);
    history.maker = {};
    history.ensurers.clear();
    if (directory.existed && !directory.remains) change_entry(remover, directory.path);
  }

  void ensure_directory(TargetRun run, const DirectoryTrace& directory, DirectoryHistory& history) {
    const Side ensurer{run, Access::makes_directory};
    compare_all(history.removers, ensurer, directory.path);
    if (directory.makes) {
      history.maker = run;
      history.making = &directory;
      if (!directory.existed) change_entry(ensurer, directory.path);
    } else if (history.maker && history.making->insists && !directory.insists) {
      // If this one's plain `mkdir` may fail, as it just has, then so may the maker's. A `test -d`
      // before it is no help, since both may ask before either makes the directory.
      compare({history.maker, Access::makes_directory}, ensurer, directory.path);
    }
    history.ensurers.push_back(run);
    history.users.push_back(ensurer);
  }

  void change_entry(const Side& changer, const std::string& path) {
    DirectoryHistory& history = directories_[parent_directory(path)];
    history.changed_entries.push_back({changer, &path});
    const std::string entry(file_part(path));
    for (const auto& [lister, listing] : history.listings) {
      if (listing->covers(entry)) compare({lister, Access::lists}, changer, path);
    }
  }

  void add_listing(TargetRun run, const ListingTrace& listing) {
    DirectoryHistory& history = directories_[listing.directory];
    history.listings.emplace_back(run, &listing);
    for (const auto& [changer, path] : history.changed_entries) {
      if (listing.covers(std::string(file_part(*path)))) {
        compare(changer, {run, Access::lists}, *path);
      }
    }
  }

  /// Recipes are expanded one at a time, so two that only set a variable have no race. Nor have two
  /// that both add to it, as those do which count the build's progress.
  void add_variables(TargetRun run) {
    const TargetLog& target = *run.target;
    for (const std::string& name : target.variables_read) {
      VariableHistory& history = variables_[{run.make, name}];
      const bool updates = has(target.variables_set, name);
      for (const Side& setter : history.setters) {
        if (updates && has(setter.run.target->variables_read, name)) continue;
        compare(setter, {run, Access::reads}, name);
      }
      if (!updates) history.readers.push_back({run, Access::reads});
    }
    for (const std::string& name : target.variables_set) {
      VariableHistory& history = variables_[{run.make, name}];
      compare_all(history.readers, history.setters.emplace_back(Side{run, Access::sets}), name);
    }
  }

  void mark_idle_steps() {
    std::unordered_set<const TargetLog*> productive;
    for (const TargetRun run : order_.runs()) {
      const auto lasts = [this](const FileTrace& file) {
        return file.writes && file.remains && !project_.is_scratch(file.path);
      };
      const std::vector<FileTrace>& files = run.target->trace.files;
      if (std::ranges::none_of(files, lasts)) continue;
      for (const TargetRun above : order_.way_to(run)) productive.insert(above.target);
    }
    for (Race& race : races_) {
      race.follows_idle_step = race.common_make.first->always_runs &&
                               race.first.access != Access::makes_directory &&
                               !productive.contains(race.common_make.first);
    }
    // In `make clean all`, the race is between the goals, and no makefile could fix it.
    std::erase_if(races_, [](const Race& race) {
      return race.follows_idle_step && race.first.access != Access::writes &&
             !nearest_common_target(race.common_make);
    });
  }

  BuildOrder& order_;
  const ProjectFiles& project_;
  std::unordered_map<std::string_view, FileHistory> files_;
  std::unordered_map<std::string_view, DirectoryHistory> directories_;
  std::map<std::pair<const MakeLog*, std::string_view>, VariableHistory> variables_;
  std::vector<Race> races_;
};

}  // namespace

ProjectFiles::ProjectFiles(std::string tree, const std::vector<MakeLog>& makes)
    : tree_(std::move(tree)) {
  for (const MakeLog& make : makes) {
    make_directories_.insert(make.directory);
    for (const TargetLog& target : make.targets) {
      scratch_folders_.insert(target.trace.scratch_folders.begin(),
                              target.trace.scratch_folders.end());
      shared_caches_.insert(target.trace.shared_caches.begin(), target.trace.shared_caches.end());
      if (target.is_phony() || target.is_only_in_depfiles) continue;
      named_.insert({target.real_path, parent_directory(target.real_path)});
    }
  }
}

bool ProjectFiles::is_below(std::string_view path,
                            const std::function<bool(std::string_view)>& test) const {
  for (std::string_view above = path; above.size() > 1; above = parent_directory(above)) {
    if (above == tree_ || make_directories_.contains(above)) return false;
    if (test(above)) return true;
    if (named_.contains(above)) return false;
  }
  return false;
}

bool ProjectFiles::is_scratch(std::string_view path) const {
  return is_in_shared_cache(path) || is_below(path, [this](std::string_view folder) {
           return guess::is_scratch_folder(folder) || scratch_folders_.contains(folder);
         });
}

bool ProjectFiles::is_in_shared_cache(std::string_view path) const {
  return is_below(path, [this](std::string_view folder) {
    return guess::is_shared_cache(folder) || file_part(folder) == kStateFolder ||
           shared_caches_.contains(folder);
  });
}

bool ProjectFiles::has_source(std::string_view path) const {
  if (is_scratch(path)) return false;
  for (std::string_view above = path; above.size() > 1; above = parent_directory(above)) {
    if (above == tree_ || make_directories_.contains(above)) return true;
  }
  return named_.contains(parent_directory(path)) && !guess::is_system_file(path);
}

std::vector<Race> find_races(BuildOrder& order, const ProjectFiles& project) {
  return RaceFinder(order, project).run();
}

}  // namespace mk2ninja

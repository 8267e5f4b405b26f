#include "mk2ninja/audit/project_files.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/os/own_files.h"

namespace mk2ninja {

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

}  // namespace mk2ninja

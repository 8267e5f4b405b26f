#include "mk2ninja/audit/project_files.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/own_files.h"

namespace mk2ninja {

ProjectFiles::ProjectFiles(std::string tree, const std::vector<MakeLog>& makes)
    : tree_(std::move(tree)) {
  for (const MakeLog& make : makes) {
    make_directories_.insert(make.directory);
    for (const TargetLog& target : make.targets) {
      scratch_folders_.insert(target.trace.scratch_folders.begin(),
                              target.trace.scratch_folders.end());
      if (target.is_phony() || target.is_only_in_depfiles) continue;
      named_.insert({target.real_path, parent_directory(target.real_path)});
    }
  }
}

bool ProjectFiles::is_scratch(std::string_view path) const {
  for (std::string_view above = path; above.size() > 1; above = parent_directory(above)) {
    if (above == tree_ || make_directories_.contains(above)) return false;
    if (guess::is_scratch_folder(above) || file_part(above) == kStateFolder ||
        scratch_folders_.contains(above)) {
      return true;
    }
    if (named_.contains(above)) return false;
  }
  return false;
}

bool ProjectFiles::has_source(std::string_view path) const {
  if (is_scratch(path)) return false;
  for (std::string_view above = path; above.size() > 1; above = parent_directory(above)) {
    if (above == tree_ || make_directories_.contains(above)) return true;
  }
  return named_.contains(parent_directory(path)) && !guess::is_system_file(path);
}

}  // namespace mk2ninja

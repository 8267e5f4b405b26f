#pragma once

#include <unordered_set>

#include "mk2ninja/audit/make_log.h"

namespace mk2ninja {

/// Tells the files that an audit judges from those that would only be noise.
class ProjectFiles {
 public:
  /// The logs must outlive it.
  ProjectFiles(std::string tree, const std::vector<MakeLog>& makes);

  const std::string& tree() const { return tree_; }
  /// It is in a folder for caches or temporary files, in a part that no makefile names.
  bool is_scratch(std::string_view path) const;
  /// It is below the directory of some make, or beside a file that a makefile names.
  bool has_source(std::string_view path) const;

 private:
  using Paths = std::unordered_set<std::string_view>;

  std::string tree_;
  Paths make_directories_;
  Paths named_;  // Targets, prerequisites, and the directories that hold them.
  Paths scratch_folders_;
};

}  // namespace mk2ninja

// Tells the files that an audit judges from those that would only be noise.
//
//     /tmp/out/a.o: a.c ; cc -c a.c -o $@      a.c and all in /tmp/out count. The compiler's
//                                              /tmp/ccX.s is scratch, and stdio.h is no source.
#pragma once

#include <functional>
#include <unordered_set>

#include "mk2ninja/audit/make_log.h"

namespace mk2ninja {

class ProjectFiles {
 public:
  /// The logs must outlive it.
  ProjectFiles(std::string tree, const std::vector<MakeLog>& makes);

  const std::string& tree() const { return tree_; }
  /// Whether the file is in a folder for caches or temporary files, in a part that no makefile
  /// names.
  bool is_scratch(std::string_view path) const;
  /// Whether it is in one of those folders that is made for many jobs at once, as ccache's is.
  bool is_in_shared_cache(std::string_view path) const;
  /// Whether the file is below the directory of some make, or beside one that a makefile names.
  bool has_source(std::string_view path) const;

 private:
  using Paths = std::unordered_set<std::string_view>;

  /// Whether a folder above the file passes the test, and nothing in between is the project's.
  bool is_below(std::string_view path, const std::function<bool(std::string_view)>& test) const;

  std::string tree_;
  Paths make_directories_;
  Paths named_;  // Targets, prerequisites, and the directories that hold them.
  Paths scratch_folders_;
  Paths shared_caches_;
};

}  // namespace mk2ninja

// Goes through the serial build, and finds each use of a file that could come out of turn.
//
//     all: gen.h a.o            The compile of a.o reads gen.h, and nothing says that it must wait.
//     gen.h: ; ./gen > $@       That is a race: `gen.h` writes the file first, and then `a.o` reads
//     a.o: a.c ; cc -c a.c      it.
#pragma once

#include <functional>
#include <unordered_set>

#include "mk2ninja/audit/build_order.h"
#include "mk2ninja/audit/make_log.h"

namespace mk2ninja {

// Tells the files that an audit judges from those that would only be noise.
//
//     /tmp/out/a.o: a.c ; cc -c a.c -o $@      a.c and all in /tmp/out count. The compiler's
//                                              /tmp/ccX.s is scratch, and stdio.h is no source.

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

/// What a run does with a file or a directory. Those that change it come first.
enum class Access : std::uint8_t {
  writes,
  removes,
  sets,  ///< With `$(eval)`. The path is then a variable.
  makes_directory,
  reads,
  runs,
  looks,
  lists,
  needs_directory,
  checks,  ///< The make looks at the target's own file.
};

inline bool is_change(Access access) { return access <= Access::makes_directory; }

struct Race {
  struct Side {
    TargetRun run;
    Access access = Access::writes;
  };
  Side first;  ///< The one that came first in the serial build.
  Side then;
  std::string_view path;
  BuildOrder::CommonMake common_make;

  /// The first recipe runs every time and leaves no file, as `clean` does. A prerequisite on it
  /// would have it run too often, so the fix is a `.WAIT`.
  bool follows_idle_step = false;
};

/// If several recipes write one file, each has a race only with the one before it.
std::vector<Race> find_races(BuildOrder& order, const ProjectFiles& project);

}  // namespace mk2ninja

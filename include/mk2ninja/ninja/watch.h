// All that would make a translation stale. The check compares it with the disk on every build.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "mk2ninja/base/name.h"
#include "mk2ninja/facts/observations.h"
#include "mk2ninja/ninja/emit/deps_log.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

// The targets of one pattern rule share an edge, which Ninja runs if any of them is out of date.
// Make judges each by itself, when it comes to it.
//
//     prog: a.o b.o                 If only a.iface is old, make runs the recipe for b.o's sake,
//     b.o: a.iface                  after it has found a.o up to date. It does not link again.
//     %.o %.iface: %.src ; ...
//
// The two agree while the targets are in step: all up to date, or all out of date. Where they are
// not, the goals go to the executor.

struct PatternSiblings {
  std::vector<Name> targets;
  std::vector<Name> inputs;

  /// Looks at the disk.
  bool are_in_step() const;
  auto fields() { return std::tie(targets, inputs); }
};

/// Secondary files are kept once made, but a missing one is no reason to remake what depends on it.
/// Ninja would remake it, so it has to leave out those that make would skip. Which they are depends
/// on what exists, and this is the record that lets a later check work that out again.
struct SecondaryFiles {
  struct File {
    Name path;
    bool is_secondary = false;
    bool skipped = false;
    std::vector<std::uint32_t> dependents;  ///< Later positions in `files`.

    auto fields() { return std::tie(path, is_secondary, skipped, dependents); }
  };
  std::vector<File> files;

  /// Looks at the disk and sets `skipped`. Returns the first file for which that changed, if any.
  Name update();
};

struct Watch {
  struct SymbolicLink {
    std::string path;
    std::string target;

    auto fields() { return std::tie(path, target); }
  };

  struct LiveVariable {
    std::string name;
    Hash value = 0;

    auto fields() { return std::tie(name, value); }
  };

  /// The first stage has the files that the translation wrote.
  Observations observations;
  SecondaryFiles secondary_files;
  std::vector<PatternSiblings> pattern_siblings;
  /// The compilers' depfiles, as sorted hashes of the last parts of their names.
  std::vector<Hash> depfiles;
  DepsLogSeal deps_log;
  /// The links in the folder of parts, and a stamp of that folder under which all were there.
  std::vector<SymbolicLink> links;
  Stamp parts_folder;
  /// The variables that the makefiles read, and that each build takes from its own environment.
  std::vector<LiveVariable> live_variables;
  Hash secrets = 0;  ///< The environment may stand in for the saved ones, with other values.
  /// The outputs that Ninja may delete only because they are empty.
  std::vector<Name> empty_stamps;
  /// Where the state folder leads, if it is a link. The links among the parts depend on that.
  std::string state_link;
  /// The second names in the manifest lead through /proc.
  bool needs_proc = false;
  /// Some makefile has a rule that runs every time.
  bool always_remakes_makefiles = false;
  /// The makefiles knew that they had been restarted, which the next run will not be.
  bool after_restart = false;

  /// Nothing if the file is missing, damaged or from another build of the program.
  static std::optional<Watch> load(const Layout& layout);
  void save(const Layout& layout, const Settings& settings) const;

  /// Whether a file or directory is not as it was, a depfile apart. It runs no command.
  bool has_changed_file(Effects& effects) const;
  bool is_depfile(Hash file) const { return std::ranges::binary_search(depfiles, file); }
  /// Makes the links that are missing: Ninja deletes them in place of the files that they lead to.
  /// Returns whether the watch has changed.
  bool restore_links(const Layout& layout);
  auto fields() {
    return std::tie(observations, secondary_files.files, pattern_siblings, depfiles, deps_log.size,
                    deps_log.hash, links, live_variables, secrets, empty_stamps, state_link,
                    needs_proc, always_remakes_makefiles, after_restart, parts_folder);
  }
};

}  // namespace mk2ninja

// All that would make a translation stale. The check compares it with the disk on every build.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/facts/observation_check.h"
#include "mk2ninja/ninja/emit/deps_log.h"
#include "mk2ninja/ninja/layout.h"
#include "mk2ninja/ninja/pattern_siblings.h"
#include "mk2ninja/ninja/secondary_files.h"
#include "mk2ninja/ninja/settings.h"

namespace mk2ninja {

struct Watch {
  struct SymbolicLink {
    std::string path;
    std::string target;
  };

  struct LiveVariable {
    std::string name;
    Hash value = 0;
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
  bool is_depfile(Hash file) const {
    return std::binary_search(depfiles.begin(), depfiles.end(), file);
  }
  /// Makes the links that are missing: Ninja deletes them in place of the files that they lead to.
  /// Returns whether the watch has changed.
  bool restore_links(const Layout& layout);
};

}  // namespace mk2ninja

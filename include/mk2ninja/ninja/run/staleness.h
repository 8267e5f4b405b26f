// Why a tree is translated again.
#pragma once

#include <cstdint>
#include <string>

namespace mk2ninja {

struct Staleness {
  enum class Kind : std::uint8_t {
    settings_lost,
    unreadable_file,
    snapshot_unusable,
    record_damaged,
    watch_unusable,
    tree_moved,
    program_moved,
    observation_changed,
    reads_restarts,
    built_with_other_commands,
    proc_gone,
    file_changed,
    file_gone,
    siblings_out_of_step,
    secondary_file_changed,
    makefile_remade,
  };
  Kind kind;
  std::string subject;  ///< Mostly a file.
  int error = 0;        ///< The errno value of a file that cannot be read.

  /// Says why a state file is of no use. The kind is `otherwise`, unless we may not read the file.
  static Staleness of_file(const std::string& path, Kind otherwise);
};

/// What follows "regenerating build.ninja: ".
std::string describe(const Staleness& staleness);

}  // namespace mk2ninja

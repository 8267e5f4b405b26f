#pragma once

#include <cstdint>
#include <vector>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

/// Secondary files are kept once made, but a missing one is no reason to remake what depends on it.
/// Ninja would remake it, so it has to leave out those that make would skip. Which they are depends
/// on what exists, and this is the record that lets a later check work that out again.
struct SecondaryFiles {
  struct File {
    Name path;
    bool is_secondary = false;
    bool skipped = false;
    std::vector<std::uint32_t> dependents;  ///< Later positions in `files`.
  };
  std::vector<File> files;

  /// Looks at the disk and sets `skipped`. Returns the first file for which that changed, if any.
  Name update();
};

}  // namespace mk2ninja

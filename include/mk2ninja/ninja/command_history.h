// When the command of each target last changed. Unlike a snapshot, this outlasts an upgrade.
#pragma once

#include <vector>

#include "mk2ninja/base/hash.h"
#include "mk2ninja/host/files.h"
#include "mk2ninja/ninja/layout.h"

namespace mk2ninja {

struct CommandHistory {
  struct Entry {
    Hash target = 0;
    Hash command = 0;
    Time changed = 0;  ///< 0 if the command is the first that the target has had.

    bool operator==(const Entry&) const = default;
  };
  std::vector<Entry> entries;

  /// It is empty if the file is missing or damaged.
  static CommandHistory load(const Layout& layout);
  void save(const Layout& layout) const;
};

}  // namespace mk2ninja

// The targets of one pattern rule share an edge, which Ninja runs if any of them is out of date.
// Make judges each by itself, when it comes to it.
//
//     prog: a.o b.o                 If only a.iface is old, make runs the recipe for b.o's sake,
//     b.o: a.iface                  after it has found a.o up to date. It does not link again.
//     %.o %.iface: %.src ; ...
//
// The two agree while the targets are in step: all up to date, or all out of date. Where they are
// not, the goals go to the executor.
#pragma once

#include <vector>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

struct PatternSiblings {
  std::vector<Name> targets;
  std::vector<Name> inputs;

  /// Looks at the disk.
  bool are_in_step() const;
};

}  // namespace mk2ninja

// Lowers the order that an audit has learned.
//
//     all: gen.h a.o      With the pair (gen.h, a.o), this becomes  build a.o: ... || gen.h
//
// To Ninja that also means "make gen.h whenever a.o is wanted". It is true of the default goals,
// which need both. Any other goal that needs a.o must therefore be left to the executor.
#pragma once

#include <vector>

#include "mk2ninja/audit/learned_order.h"
#include "roles.h"

namespace mk2ninja {

struct LearnedWaits {
  struct Wait {
    const Node* first = nullptr;
    Name file;
    bool writes_file = false;  ///< See SavedPair.
    bool is_for_written_file =
        false;  ///< `file` is the earlier target, or one that its recipe writes.
  };
  /// By the target that waits.
  NodeMap<std::vector<Wait>> of_target;
  /// Those within the default goals, between the nodes that have the edges.
  NodeMap<std::vector<Wait>> of_edge;
  /// The targets that share an edge which cannot be put behind the one that they wait for.
  Hazards hazards;
  /// As goals, these targets must not have the waits that their edges have.
  std::vector<Name> different_as_goals;
};

LearnedWaits lower_learned_order(const LearnedOrder& order, const Survey& survey,
                                 const Roles& roles);

}  // namespace mk2ninja

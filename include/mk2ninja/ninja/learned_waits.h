// Lowers the order that an audit has learned.
//
//     all: gen.h a.o      With the pair (gen.h, a.o), this becomes  build a.o: ... || gen.h
//
// To Ninja that also means "make gen.h whenever a.o is wanted". It is true of the default goals,
// which need both. Any other goal that needs a.o is therefore an unusual one.
#pragma once

#include "mk2ninja/graph/learned_order.h"
#include "mk2ninja/ninja/survey.h"

namespace mk2ninja {

struct Decision;

struct LearnedWaits {
  struct Wait {
    const Node* first = nullptr;
    Name file;
    bool writes_file = false;  ///< See SavedPair.
  };
  /// By the target that waits.
  NodeMap<std::vector<Wait>> of_target;
  /// Those within the default goals, between the nodes that have the edges.
  NodeMap<std::vector<Wait>> of_edge;
  /// They share an edge that cannot be put behind the one that they wait for.
  std::vector<const Node*> beyond_ninja;
  std::vector<Name> unusual_goals;
};

LearnedWaits lower_learned_order(const LearnedOrder& order, const Survey& survey,
                                 const NodeMap<Decision>& decisions);

}  // namespace mk2ninja

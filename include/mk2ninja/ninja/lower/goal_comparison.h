// A target has one edge, which is shaped by the first goal that reached it. This tells whether the
// same edges can serve another goal.
//
//     all: a.o
//     debug: CFLAGS += -g       Under debug, a.o has another command than its edge.
//     debug: a.o
#pragma once

#include <cstdint>

#include "mk2ninja/ninja/lower/roles.h"

namespace mk2ninja {

class GoalComparison {
 public:
  GoalComparison(const Survey& survey, const ForeseenRecipes& recipes, const Roles& roles,
                 Foresight& foresight);

  /// Walks as make would from this goal, and gives the first way in which that differs.
  FallbackReason difference_for(Node& goal);

 private:
  struct Facts {
    /// Some edge at or below it was shaped by inherited variables, a barrier or a cycle.
    bool depends_on_path = false;
    const Node* compared_for = nullptr;  ///< The last goal whose walk came by.
  };
  bool depends_on_path(Node& node);
  bool needs_no_comparison(Node& node, const Scope* inherited, bool after_barrier);
  FallbackReason compare(Node& node, const Scope* inherited, bool after_barrier);
  /// Null if the node's commands are not those of its edge.
  const Scope* scope_with_same_commands(Node& node, const Scope* inherited);

  const Survey& survey_;
  const ForeseenRecipes& recipes_;
  Foresight& foresight_;
  Scopes& scopes_;
  NodeMap<Facts> facts_;
  const Node* goal_ = nullptr;
  bool repeats_default_walk_ = false;
};

}  // namespace mk2ninja

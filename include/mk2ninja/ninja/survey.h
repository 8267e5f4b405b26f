// The graph as make would walk it, worked out ahead of time.
#pragma once

#include <vector>

#include "mk2ninja/exec/session.h"

namespace mk2ninja {

/// Work that must be over before something else may start, because of `.WAIT` or its like.
struct Barrier {
  std::size_t earlier = 0;  ///< A barrier that comes before this one; 0 is none.
  std::vector<Node*> nodes;
  const Node* asked_by = nullptr;  ///< The target whose list of prerequisites has the wait.
};

/// What the walk learned about one node.
struct Visit {
  enum class Phase : std::uint8_t { unvisited, on_stack, done };
  Phase phase = Phase::unvisited;
  std::uint32_t root = 0;  ///< The walk that reached it first.
  std::size_t barrier = 0;
  Node* leader = nullptr;       ///< The sibling whose recipe makes it.
  bool has_work = false;        ///< There is a recipe at or below it.
  bool settled = false;         ///< It is brought up to date along with the makefiles.
  bool late = false;            ///< It has no rule now, but earlier recipes may change that.
  bool unresolved = false;      ///< Its second expansion has effects, or fails.
  bool is_side_effect = false;  ///< An audit has seen an earlier recipe write its file.
  bool lost_a_link = false;     ///< To a cycle.
};

/// One walk: the default goals, or else one explicit target that no earlier walk reached.
struct Root {
  std::vector<Node*> goals;
  std::size_t end = 0;  ///< Its nodes end here in the survey's order.
};

struct Survey {
  std::vector<Node*> order;  ///< Prerequisites before their dependents.
  std::vector<Root> roots;   ///< The default goals come first.
  std::vector<Barrier> barriers{1};
  NodeMap<Visit> visits;
};

/// Resolves everything that the default goals and the explicit targets need, and drops cycles.
Survey survey_graph(Session& session);

}  // namespace mk2ninja

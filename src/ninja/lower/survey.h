// Walks the graph as make would, but ahead of time. This is the only pass that changes the graph:
// it finds each target's rule, and drops the prerequisites that close a cycle.
//
//     all: gen .WAIT a.o       The order is gen, a.c, a.o, all.
//     gen: ; ./gen             A barrier over gen holds a.o back.
//     clean: ; rm a.o          This comes last, in a walk of its own.
#pragma once

#include <span>
#include <vector>

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

class LearnedOrder;
class Session;

/// Work that must be over before something else may start, because of `.WAIT` or its like.
struct Barrier {
  std::size_t earlier = 0;  ///< A barrier that comes before this one; 0 is none.
  std::vector<Node*> nodes;
  const Node* asked_by = nullptr;  ///< The target whose list of prerequisites has the wait.
};

/// What the survey has learned about one node.
struct Visit {
  enum class Phase : std::uint8_t { unvisited, on_stack, done };
  enum class Standing : std::uint8_t {
    resolved,
    made_with_makefiles,  ///< It is brought up to date along with the makefiles.
    may_get_rule_later,   ///< It is missing and has no rule, but earlier recipes may change that.
    unresolvable,         ///< Its second expansion has effects, or fails.
  };

  Phase phase = Phase::unvisited;
  Standing standing = Standing::resolved;
  std::uint32_t walk = 0;            ///< The walk that reached it first.
  std::size_t barrier = 0;           ///< The barrier that it waits for; 0 is none.
  Node* made_with = nullptr;         ///< An earlier target whose recipe makes this one too.
  bool has_work = false;             ///< There is a recipe at or below it.
  bool is_side_effect = false;       ///< An audit has seen an earlier recipe write its file.
  bool lost_a_prerequisite = false;  ///< One of its prerequisites closed a cycle, and was dropped.

  bool is_made_with_makefiles() const { return standing == Standing::made_with_makefiles; }
  bool may_get_rule_later() const { return standing == Standing::may_get_rule_later; }
  bool is_unresolvable() const { return standing == Standing::unresolvable; }
};

/// One walk starts at the default goals, or else at an explicit target that no earlier one reached.
struct Walk {
  std::vector<Node*> goals;
  std::size_t begin = 0;  ///< Its nodes have these positions in the survey's order.
  std::size_t end = 0;
};

struct Survey {
  std::vector<Node*> order;  ///< Prerequisites come before their dependents.
  std::vector<Walk> walks;   ///< That of the default goals comes first.
  std::vector<Barrier> barriers{1};
  NodeMap<Visit> visits;
  bool has_many_rare_recipes = false;  ///< Rare are those that the default goals do not need.

  const Visit& operator[](const Node& node) const { return visits[node]; }
  std::span<Node* const> nodes_of(const Walk& walk) const {
    return std::span(order).subspan(walk.begin, walk.end - walk.begin);
  }
  /// What a bare `ninja` builds: the goals of the translation, or else the makefile's default goal.
  const std::vector<Node*>& default_goals() const { return walks.front().goals; }
  std::span<Node* const> under_default_goals() const { return nodes_of(walks.front()); }
  bool is_under_default_goals(const Node& node) const { return visits[node].walk == 0; }
  /// Such a target is handed over. Each translation would have to study its recipe, and Ninja to
  /// parse its edge in every build.
  bool is_one_of_many_rare(const Node& node) const {
    return has_many_rare_recipes && !is_under_default_goals(node) && visits[node].has_work;
  }
  /// Whether there is a recipe at or below any prerequisite of the node.
  bool has_work_below(const Node& node) const;
};

/// Covers all that the default goals and the explicit targets need.
Survey survey_graph(Session& session, const LearnedOrder& order);

}  // namespace mk2ninja

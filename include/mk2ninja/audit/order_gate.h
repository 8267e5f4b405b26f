#pragma once

#include <unordered_map>

#include "mk2ninja/audit/learned_order.h"

namespace mk2ninja {

/// Keeps a learned order while the builder walks. Nobody knows ahead which targets that walk will
/// come to, so a target may wait for one that never comes, until the builder has nothing else to
/// do.
class OrderGate {
 public:
  explicit OrderGate(const LearnedOrder& order) : order_(order) {}

  /// How far the builder has come with a target.
  enum class Stage : std::uint8_t {
    unseen,
    resting,  ///< An intermediate file that may never be needed.
    begun,
    admitted,  ///< It has had its turn, and its recipe may be running.
    done,
  };
  /// Notes the stage. If that is `done`, returns the nodes that have waited for this one.
  std::vector<Node*> note(const Node& node, Stage stage);
  /// From now on, the walk may come to targets in another order than serial make does.
  void expect_latecomers() { expects_latecomers_ = true; }

  /// Whether the node must wait. If so, `note` or `stop_waiting` gives it back, to ask again.
  bool must_wait(Node& node);
  /// The same for a missing file without a rule. Any recipe with side effects may bring that file
  /// or a source for it, so the node is given back after each.
  bool must_wait_for_side_effects(Node& node);
  /// Call when nothing runs and nothing is ready. It gives up on one target that others wait for,
  /// and returns those. The result is empty only if no node waits at all.
  std::vector<Node*> stop_waiting();
  /// Call before the next goals, whose walk may come to the targets that were given up on.
  void start_afresh();

 private:
  struct Target {
    Stage stage = Stage::unseen;
    bool is_given_up = false;  ///< Nobody waits for it any more.
    std::vector<Node*> waiters;
  };
  bool may_yet_run(const Target& target) const;

  const LearnedOrder& order_;
  std::unordered_map<Name, Target, NameHash> targets_;
  std::vector<Name> awaited_;        // In the order of their first waiters.
  std::vector<Node*> without_rule_;  // They wait for any recipe with side effects.
  bool expects_side_effects_ = true;
  bool expects_latecomers_ = false;
};

// Serial make searches for a target's rule only when it comes to that target, and by then an
// earlier recipe may have made a source. Whoever searches sooner must be ready to search again.

/// Whether only an implicit rule could give the node a recipe, and none has so far.
inline bool lacks_implicit_rule(const Node& node) {
  return node.recipe == nullptr && !node.marks.phony && !node.has_double_colon_rules() &&
         !node.is_double_colon_rule();
}

/// Whether a recipe that has not ended yet may bring the node's file, or a source for it. A target
/// that the makefile leaves without a recipe stays so, unless an audit has seen otherwise.
bool may_get_rule_later(const Node& node, const LearnedOrder& order);

}  // namespace mk2ninja

// Keeps a learned order while the builder walks. Nobody knows ahead which targets that walk will
// come to, so a target may wait for one that never comes, until the builder has nothing else to do.
#pragma once

#include <unordered_map>

#include "mk2ninja/audit/learned_order.h"
#include "mk2ninja/exec/builder.h"

namespace mk2ninja {

/// Empty without a state folder, and during an audit, which looks at the makefiles as they are.
LearnedOrder learned_order_of(Session& session);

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

/// How far the walk has come with the targets, by `LearnedOrder::key_of`.
struct WalkProgress {
  struct Target {
    Gate::Stage stage = Gate::Stage::unseen;
    bool is_given_up = false;  ///< Nobody waits for it any more.
  };

  std::unordered_map<Name, Target, NameHash> targets;
  bool expects_latecomers = false;

  Target of(Name key) const;
  bool may_yet_run(Name key) const;
};

/// The target that `node` has to wait for, if any.
Name find_awaited(const Node& node, const LearnedOrder& order, const WalkProgress& progress);

/// Gives each builder a gate, where there is a learned order.
class OrderKeeper final : public BuildListener {
 public:
  void session_prepared(Session& session) override;
};

}  // namespace mk2ninja

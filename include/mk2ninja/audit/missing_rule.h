// Serial make searches for a target's rule only when it comes to that target, and by then an
// earlier recipe may have made a source. Whoever searches sooner must be ready to search again.
#pragma once

#include "mk2ninja/audit/learned_order.h"

namespace mk2ninja {

/// Whether only an implicit rule could give the node a recipe, and none has so far.
inline bool lacks_implicit_rule(const Node& node) {
  return node.recipe == nullptr && !node.marks.phony && !node.has_double_colon_rules() &&
         !node.is_double_colon_rule();
}

/// Whether a recipe that has not ended yet may bring the node's file, or a source for it. A target
/// that the makefile leaves without a recipe stays so, unless an audit has seen otherwise.
bool may_get_rule_later(const Node& node, const LearnedOrder& order);

}  // namespace mk2ninja

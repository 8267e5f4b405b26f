#include "mk2ninja/exec/goal.h"

#include <utility>

#include "mk2ninja/make/graph/node.h"

namespace mk2ninja {

void report_idle_goal(const Goal& goal, Console& console) {
  const Node& node =
      goal.node->has_double_colon_rules() ? *goal.node->prerequisites.front().node : *goal.node;
  console.message(node.marks.phony || node.recipe == nullptr
                      ? concat("Nothing to be done for '", node.path.text(), "'.")
                      : concat("'", node.path.text(), "' is up to date."));
}

void blame_makefile(Goal& goal, Console& console) {
  const Makefile* makefile = goal.makefile;
  if (makefile == nullptr || makefile->error == 0 || !makefile->included_at ||
      std::exchange(goal.blamed, true)) {
    return;
  }
  console.warn(makefile->included_at,
               concat(makefile->name.text(), ": ", error_text(makefile->error)));
}

void report_missing_rule(const Node& node, const Node* parent, Console& console,
                         const Evaluator& evaluator) {
  const std::string message =
      concat("No rule to make target '", node.name.text(), "'",
             parent != nullptr ? concat(", needed by '", parent->name.text(), "'") : "");
  if (!evaluator.options.keep_going.is_on()) {
    throw Error({}, message, suggest_target(evaluator.database, node.name));
  }
  console.warn(concat("*** ", message, "."));
}

}  // namespace mk2ninja

#include "mk2ninja/make/graph/implied_order.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/limits.h"
#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/memory.h"

namespace mk2ninja {

void ImpliedOrder::add_waits(Node& node) {
  Work under_way;
  bool after_phony = false;
  for (Prerequisite& prerequisite : node.prerequisites) {
    Work work = work_of(prerequisite.node->name, node.name);
    // A header must be looked at as late as its object would be.
    work.compiles |= prerequisite.depfile && !work.other_recipes;
    const bool is_phony = prerequisite.node->marks.phony;
    prerequisite.waits |= &prerequisite != &node.prerequisites.front() &&
                          (is_phony || after_phony || (work.compiles && under_way.other_recipes) ||
                           (work.other_recipes && under_way.compiles));
    if (prerequisite.waits) under_way = {};
    under_way.compiles |= work.compiles;
    under_way.other_recipes |= work.other_recipes;
    after_phony = is_phony;
  }
}

// A recipe runs for the first target that needs it, so only that one has to be waited for.
// Otherwise all objects that share a generated header would be compiled one by one.
ImpliedOrder::Work ImpliedOrder::work_of(Name name, Name parent) {
  LargeStack::check_room();
  if (!known_.get(name).first_parent && depth_ < kMaxPrerequisiteDepth) {
    const ScopedValue depth(depth_, depth_ + 1);
    known_[name].first_parent = parent;
    const Work work = explore(name);
    known_[name].work = work;
  }
  const Known known = known_.get(name);
  return {known.work.compiles, known.work.other_recipes && known.first_parent == parent};
}

ImpliedOrder::Work ImpliedOrder::explore(Name name) {
  Work work{.compiles = guess::is_object_file(name.text())};
  if (const Target* target = database_.find_target(name)) {
    for (const Rule& rule : target->rules) {
      for (const Clause* clause : rule.clauses) {
        work.compiles |= static_cast<bool>(clause->depfile);
        for (const NamedPrerequisite& prerequisite : clause->prerequisites) {
          const Work below = work_of(prerequisite.name, name);
          work.compiles |= below.compiles;
          work.other_recipes |= below.other_recipes;
        }
      }
    }
  }
  // A generated source belongs to its object.
  work.other_recipes |=
      !work.compiles && !guess::is_source_file(name.text()) && may_have_recipe(name);
  return work;
}

bool ImpliedOrder::may_have_recipe(Name name) const {
  const Target* target = database_.find_target(name);
  if (target != nullptr && target->recipe() != nullptr) return true;
  for (const PatternRule& rule : database_.pattern_rules) {
    for (const Pattern& pattern : rule.targets) {
      if (rule.recipe != nullptr && !pattern.matches_anything() && pattern.matches(name.text())) {
        return true;
      }
    }
  }
  return false;
}

}  // namespace mk2ninja

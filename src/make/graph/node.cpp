#include "mk2ninja/make/graph/node.h"

#include "mk2ninja/base/limits.h"
#include "mk2ninja/os/memory.h"

namespace mk2ninja {

Location rule_location(const Database& database, const Node& node) {
  Location line = node.recipe != nullptr ? node.recipe->location : Location{};
  if (node.rule != nullptr) {
    for (const Clause* clause : node.rule->clauses) {
      if (clause->has_recipe || (node.recipe == nullptr && !line)) line = clause->location;
    }
  }
  if (node.recipe == nullptr) return line;
  for (const PatternRule& pattern : database.pattern_rules) {
    if (pattern.recipe == node.recipe) line = pattern.location;
  }
  return line;
}

void check_depth(const Node& node, std::size_t depth) {
  LargeStack::check_room();
  if (depth <= kMaxPrerequisiteDepth) return;
  throw Error(concat("prerequisites nested more than ", std::to_string(kMaxPrerequisiteDepth),
                     " deep at '", node.name.text(), "'"));
}

std::size_t Node::rule_number() const {
  const std::vector<Link>& rules = rule_of->links;
  const auto is_this_rule = [this](const Link& link) { return link.node == this; };
  const auto found = std::find_if(rules.begin(), rules.end(), is_this_rule);
  return static_cast<std::size_t>(found - rules.begin()) + 1;
}

std::size_t Graph::count_names() const {
  const auto is_new = [this](const Node& node) { return !database_.marks(node.name).mentioned; };
  return database_.mentioned().size() +
         static_cast<std::size_t>(std::count_if(nodes_.begin(), nodes_.end(), is_new));
}

Node& Graph::add_unlisted(Name name) {
  Marks marks = database_.marks(name);
  if (database_.modes.all_secondary && marks.mentioned && !marks.not_intermediate) {
    marks.intermediate = true;
  }
  if (database_.modes.no_intermediates && !marks.intermediate) marks.not_intermediate = true;
  marks.secondary |= database_.modes.all_secondary;
  return nodes_.emplace_back(Node{
      .id = static_cast<std::uint32_t>(nodes_.size()), .name = name, .path = name, .marks = marks});
}

}  // namespace mk2ninja

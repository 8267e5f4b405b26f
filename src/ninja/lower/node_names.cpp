#include "mk2ninja/ninja/lower/node_names.h"

#include "mk2ninja/ninja/ninja_paths.h"

namespace mk2ninja {

Name NodeNames::invent(std::string_view kind, std::string_view name) const {
  // It is in no folder of its own, which Ninja would have to make, even on a full disk.
  return Name(layout_.file(concat(kind, "-", flatten(name))));
}

Name NodeNames::name_of_source(const Node& node) {
  const Name name = simplified(node.path);
  return analysis_.claims.is_free(name) && !may_change_when_simplified(node.path)
             ? name
             : Name(parts_.link_to(node.path.text()));
}

Name NodeNames::choose(const Node& node) {
  const Decision& decision = analysis_.roles[node];
  if (decision.role == Role::source) return name_of_source(node);
  if (node.is_double_colon_rule()) {
    return invent("rule", concat(node.name.text(), "-", std::to_string(node.rule_number())));
  }
  const Name claimed = analysis_.claims[node].name;
  const bool is_handed_over = analysis_.handovers.has(node);
  if (node.marks.phony) {
    const bool keeps_name = claimed && !is_handed_over && !decision.is_output();
    return keeps_name ? claimed : invent("phony", node.name.text());
  }
  // Ninja does not delete a file that is handed over, which is only an alias of its goal's edge.
  const bool is_safe =
      !decision.is_output() || is_handed_over || analysis_.outputs[node] != Output::link;
  if (claimed && is_safe && !may_change_when_simplified(node.path)) return claimed;
  return Name(parts_.link_to(decision.has_command() ? node.name.text() : node.path.text()));
}

}  // namespace mk2ninja

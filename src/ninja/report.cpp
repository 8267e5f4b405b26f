#include "mk2ninja/ninja/report.h"

#include <set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/graph/order_file.h"
#include "mk2ninja/graph/suggestion.h"

namespace mk2ninja {

namespace {

Node& surveyed_node(Lowering& lowering, std::string_view target) {
  const Name name(without_dot_slash(target));
  Node* node = lowering.session.resolver.graph().find(name);
  if (node != nullptr && node->same_as != nullptr) node = node->same_as;
  if (node != nullptr && lowering.survey.visits[*node].phase == Visit::Phase::done) return *node;
  throw Error({}, concat("No rule to make target '", target, "'"),
              suggest_target(lowering.session.database, name));
}

bool needs_executor(Lowering& lowering, const Node& node) {
  const Decision& decision = lowering.decisions[node];
  if (decision.role == Role::follower) {
    return needs_executor(lowering, *lowering.survey.visits[node].leader);
  }
  const auto rule_needs_it = [&](const Link& link) { return needs_executor(lowering, *link.node); };
  if (node.has_double_colon_rules() &&
      std::any_of(node.links.begin(), node.links.end(), rule_needs_it)) {
    return true;
  }
  return !decision.handed_over.empty() || decision.role == Role::fallback ||
         decision.role == Role::late || decision.role == Role::absorbed;
}

std::string verdict(Lowering& lowering, const Node& node) {
  const Decision& decision = lowering.decisions[node];
  const Visit& visit = lowering.survey.visits[node];
  if (!decision.handed_over.empty()) {
    return concat("fallback, the whole goal: ", decision.handed_over);
  }
  if (decision.role == Role::follower) {
    return concat(verdict(lowering, *visit.leader), " (made along with '",
                  visit.leader->name.text(), "')");
  }
  if (needs_executor(lowering, node)) {
    return concat("fallback: ",
                  decision.reason.empty() ? "it has double-colon rules" : decision.reason);
  }
  if (visit.settled && node.recipe != nullptr) {
    return "regeneration: it is brought up to date along with the makefiles";
  }
  if (decision.role == Role::source) return "source: no rule makes it";
  return decision.role == Role::alias ? "native: it has no commands of its own"
                                      : "native: its commands are known ahead of time";
}

void describe_rule(Lowering& lowering, const NodeMap<Name>& depfiles, const Node& node,
                   std::string& out) {
  const Decision& decision = lowering.decisions[node];
  if (node.has_double_colon_rules()) {
    for (const Link& rule : node.links) describe_rule(lowering, depfiles, *rule.node, out);
    return;
  }
  const Location line = rule_location(lowering.session.database, node);
  const Location recipe = node.recipe != nullptr ? node.recipe->location : Location{};
  if (line || node.recipe != nullptr) {
    out += concat("  rule: ", line ? line.str() : "built-in",
                  recipe && recipe != line ? concat(", recipe at ", recipe.str()) : "", "\n");
  }
  for (const LearnedWaits::Wait& wait : lowering.learned_waits.of_target[node]) {
    out += concat("  learned order: after ", wait.first->name.text(), ", for ", wait.file.text(),
                  "\n");
  }
  if (depfiles[node]) out += concat("  depfile: ", depfiles[node].text(), "\n");
  if (decision.foreseen.obstacle.empty()) {
    for (const Command& command : decision.foreseen.recipe.commands) {
      out += concat("  command: ", command.text, "\n");
    }
    return;
  }
  for (std::string_view text = node.recipe->text; !text.empty();) {
    out += concat("  command: ", take_line(text), "\n");
  }
}

void explain(Lowering& lowering, const NodeMap<Name>& depfiles, const Node& node,
             std::string& out) {
  out += concat(node.name.text(), ": ", verdict(lowering, node), "\n");
  describe_rule(lowering, depfiles, node, out);
}

/// The targets of sub-makes are not in our graph.
std::string order_in_sub_makes(const std::string& state_folder) {
  const std::string path = order_file_in(state_folder);
  std::string out;
  for (const SavedPair& pair : parse_order(path, read_file(path))) {
    if (pair.directory == ".") continue;
    out += concat("In ", pair.directory, ": ", pair.then, " has a learned order: after ",
                  pair.first, ", for ", pair.file, "\n");
  }
  return out;
}

std::string dot_quote(Name name) {
  return concat("\"", replace_all(replace_all(name.text(), "\\", "\\\\"), "\"", "\\\""), "\"");
}

std::string_view style_of(const Link& link) {
  if (link.depfile) return "dotted";
  return link.order_only ? "dashed" : "solid";
}

void draw(Lowering& lowering, const Node& node, NodeMap<char>& drawn, std::string& out) {
  if (std::exchange(drawn[node], 1) != 0) return;
  const bool falls_back = needs_executor(lowering, node);
  if (!node.is_double_colon_rule()) {
    const std::string_view shape =
        node.marks.phony ? "ellipse"
                         : (lowering.decisions[node].role == Role::source ? "note" : "box");
    out += concat("  ", dot_quote(node.name), " [shape=", shape,
                  falls_back ? ", color=red, xlabel=fallback" : "", "];\n");
  }
  std::set<const Node*> linked;
  for (const Link& link : node.links) {
    if (!link.node->is_double_colon_rule() && linked.insert(link.node).second) {
      out += concat("  ", dot_quote(link.node->name), " -> ", dot_quote(node.name),
                    " [style=", style_of(link), falls_back ? ", color=red" : "", "];\n");
    }
  }
  for (const LearnedWaits::Wait& wait : lowering.learned_waits.of_target[node]) {
    out += concat("  ", dot_quote(wait.first->name), " -> ", dot_quote(node.name),
                  " [style=dashed, color=blue, label=learned];\n");
  }
  for (const Link& link : node.links) draw(lowering, *link.node, drawn, out);
}

}  // namespace

std::string explain_targets(Lowering& lowering, const NodeMap<Name>& depfiles,
                            std::string_view target) {
  std::string out;
  if (!target.empty()) {
    explain(lowering, depfiles, surveyed_node(lowering, target), out);
    return out;
  }
  if (!lowering.default_handed_over.empty()) {
    out += concat("The default goal is one fallback edge: ", lowering.default_handed_over, "\n");
  }
  for (const Node* node : lowering.survey.order) {
    if (!node->is_double_colon_rule() &&
        (node->recipe != nullptr || needs_executor(lowering, *node))) {
      explain(lowering, depfiles, *node, out);
    }
  }
  return out + order_in_sub_makes(lowering.session.runtime.tree.state_folder);
}

std::string draw_graph(Lowering& lowering, std::string_view target) {
  std::string out = "digraph build {\n  rankdir=LR;\n";
  NodeMap<char> drawn;
  for (const Node* goal : target.empty() ? lowering.survey.roots.front().goals
                                         : std::vector{&surveyed_node(lowering, target)}) {
    draw(lowering, *goal, drawn, out);
  }
  return out + "}\n";
}

std::string count_edges(const Plan& plan) {
  std::size_t native = 0;
  std::size_t fallback = 0;
  for (const Edge& edge : plan.edges) {
    if (!edge.command.empty()) ++(edge.call ? fallback : native);
  }
  return concat(counted(native, "native edge"), ", ", counted(fallback, "fallback edge"));
}

}  // namespace mk2ninja

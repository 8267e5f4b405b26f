#include "edge_inputs.h"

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

bool EdgeInputs::is_listed_already(const Node& node) {
  return std::exchange(uses_[node].listed_in, edge_number_) == edge_number_;
}

void EdgeInputs::add_prerequisites(Edge& edge, const Node& node) {
  ++edge_number_;
  // Without a recipe, no newer prerequisite makes a file out of date.
  const bool is_only_written = analysis_.survey[node].is_side_effect && node.recipe == nullptr;
  add_all_of(edge, node, node, analysis_.roles[node].role == Role::alias || is_only_written);
}

// `node` is the edge's own `target`, or a prerequisite that the edge makes on the way.
void EdgeInputs::add_all_of(Edge& edge, const Node& target, const Node& node, bool all_order_only) {
  // Normal prerequisites go first, so that one which is also order-only counts as normal.
  for (const bool order_only : {false, true}) {
    for (const Prerequisite& prerequisite : node.prerequisites) {
      const Node& input = *prerequisite.node;
      if (prerequisite.order_only != order_only || is_only_in_deps_log(target, prerequisite) ||
          analysis_.survey[input].made_with == &target || is_listed_already(input)) {
        continue;
      }
      if (analysis_.roles[input].role != Role::made_on_the_way) {
        add_input(edge, input, order_only || all_order_only);
        continue;
      }
      if (input.path != input.name && !as_archive_member(input.name.text())) {
        edge.inputs.push_back(dirty_if_missing(input));
      }
      add_all_of(edge, target, input, order_only || all_order_only);
    }
  }
}

void EdgeInputs::add_input(Edge& edge, const Node& input, bool order_only) {
  (order_only ? edge.order_only : edge.inputs).push_back(names_.of(input));
  watch_existence(input);
  // Ninja takes an output that stays missing for unchanged. To make, it is new.
  const bool may_stay_missing = analysis_.roles[input].is_output() && !input.marks.phony &&
                                !analysis_.recipes[input].is_plain_compile(input);
  if (may_stay_missing && !order_only && !analysis_.handovers.has_file(input)) {
    edge.inputs.push_back(dirty_if_missing(input));
  }
}

// Where another recipe writes the node's file, Ninja must look at that again after each run. A
// phony edge under another name of the file passes on the news, but no newer time.
void EdgeInputs::add_learned_waits(Edge& edge, const Node& node) {
  std::vector<Name> writers;
  for (const LearnedWaits::Wait& wait : analysis_.learned_waits.of_edge[node]) {
    const bool is_writer = wait.writes_file && analysis_.survey[node].is_side_effect;
    (is_writer ? writers : edge.order_only).push_back(names_.of(*wait.first));
  }
  if (writers.empty()) return;
  const Name news(plan_.parts.link_to(node.path.text(), "@written"));
  plan_.edges.push_back({.outputs = {news}, .inputs = std::move(writers)});
  edge.inputs.push_back(news);
}

// Only plain headers are left to the log. Whatever has a rule goes into the manifest, since Ninja
// reads no record for an edge that it knows to be dirty.
bool EdgeInputs::is_only_in_deps_log(const Node& node, const Prerequisite& prerequisite) const {
  if (!prerequisite.depfile || prerequisite.depfile != analysis_.depfiles[node]) return false;
  const Node& input = *prerequisite.node;
  return !input.marks.stated && input.recipe == nullptr && input.prerequisites.empty() &&
         !analysis_.survey[input].has_work;
}

// The record also has what the manifest knows under the same name. It then equals the one that
// Ninja adds after a compile, and the next build need not reload.
void EdgeInputs::add_to_deps_log(Edge& edge, const Node& node) {
  edge.is_logged = true;
  edge.copy_number = std::to_string(plan_.logged.size() + 1);
  LoggedEdge& logged = plan_.logged.emplace_back(LoggedEdge{edge.outputs.front()});
  logged.inputs.reserve(node.prerequisites.size());
  for (const Prerequisite& prerequisite : node.prerequisites) {
    const Node& input = *prerequisite.node;
    const bool only_here = is_only_in_deps_log(node, prerequisite);
    // Make stops if a header without a rule of its own is missing.
    if (only_here && !input.marks.target) watch_existence(input);
    if (only_here ||
        (prerequisite.depfile == analysis_.depfiles[node] && has(edge.inputs, input.path))) {
      logged.inputs.push_back(input.path);
    }
  }
  const auto may_be_remade = [this](const Prerequisite& prerequisite) {
    return !prerequisite.order_only && analysis_.survey[*prerequisite.node].has_work;
  };
  if (std::ranges::any_of(node.prerequisites, may_be_remade)) {
    edge.inputs.push_back(add_header_group(node));
  }
}

// After 1.13, Ninja reads no record for an edge that waits for an input, not even when that input
// turns out unchanged. So a phony edge has the plain headers too, and passes their time on.
Name EdgeInputs::add_header_group(const Node& node) {
  LoggedEdge group{names_.invent("headers", node.name.text())};
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (is_only_in_deps_log(node, prerequisite)) group.inputs.push_back(prerequisite.node->path);
  }
  // Those versions call the group dirty if a header is newer than its other inputs. With the
  // target's file among those, that happens only if the target is out of date.
  const Name target = dirty_if_missing(node);
  plan_.edges.push_back({.outputs = {group.output}, .inputs = {target}, .is_logged = true});
  return plan_.logged.emplace_back(std::move(group)).output;
}

void EdgeInputs::add_work_of(Edge& edge, std::span<Node* const> nodes) {
  ++edge_number_;
  for (const Node* node : nodes) add_work_of(edge, *node);
}

void EdgeInputs::add_work_of(Edge& edge, const Node& node) {
  if (!analysis_.survey[node].has_work || is_listed_already(node)) return;
  if (analysis_.roles[node].role != Role::made_on_the_way) {
    edge.inputs.push_back(names_.of(node));
    return;
  }
  // The node has no edge, so its prerequisites take its place.
  for (const Prerequisite& prerequisite : node.prerequisites) add_work_of(edge, *prerequisite.node);
}

Name EdgeInputs::dirty_if_missing(const Node& node) {
  const std::string_view path = node.path.text();
  const bool needs_link = !is_spellable(path) || may_change_when_simplified(node.path);
  const Name name(second_name(needs_link ? plan_.parts.link_to(path) : std::string(path)));
  declare(name);
  return name;
}

void EdgeInputs::declare(Name name) {
  if (declared_.insert(name).second) plan_.edges.push_back({.outputs = {name}});
}

void EdgeInputs::watch_existence(const Node& node) {
  if (std::exchange(uses_[node].is_watched, true)) return;
  const Role role = analysis_.roles[node].role;
  if (role == Role::source || role == Role::searched_later) {
    plan_.watched_files.push_back(node.path);
  }
}

}  // namespace mk2ninja

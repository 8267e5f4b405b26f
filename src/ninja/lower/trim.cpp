#include "mk2ninja/ninja/lower/trim.h"

namespace mk2ninja {

namespace {

void drop_unreachable_edges(Plan& plan, const Layout& layout) {
  NameMap<const Edge*> makers;
  std::vector<Name> open = plan.defaults;
  for (const Edge& edge : plan.edges) {
    for (const Name output : edge.outputs) {
      makers[output] = &edge;
      if (!layout.is_internal(output.text())) open.push_back(output);
    }
  }
  std::vector<bool> reached(plan.edges.size());
  while (!open.empty()) {
    const Edge* edge = makers.get(open.back());
    open.pop_back();
    if (edge == nullptr || reached[static_cast<std::size_t>(edge - plan.edges.data())]) continue;
    reached[static_cast<std::size_t>(edge - plan.edges.data())] = true;
    for (const std::vector<Name>* inputs : {&edge->inputs, &edge->order_only}) {
      std::copy_if(inputs->begin(), inputs->end(), std::back_inserter(open),
                   [&](Name name) { return makers.get(name) != nullptr; });
    }
  }
  std::size_t index = 0;
  std::erase_if(plan.edges, [&](const Edge& /*edge*/) { return !reached[index++]; });
}

// If Ninja is asked for one of them, the check makes one call of make of that.
void leave_out_names(std::vector<Name>& names, const Plan& plan) {
  constexpr std::size_t kFewestWorthLeavingOut = 2000;
  if (names.size() < kFewestWorthLeavingOut) return;
  std::erase_if(names, [&plan](Name name) { return !has(plan.defaults, name); });
}

// The shared edge learns from Ninja's command line which of the files are wanted.
void share_goal_edges(Plan& plan, const Layout& layout) {
  constexpr std::size_t kFewestWorthSharing = 200;
  NameSet inputs;
  for (const Edge& edge : plan.edges) {
    for (const Name input : edge.inputs) inputs.insert(input);
    for (const Name input : edge.order_only) inputs.insert(input);
  }
  Edge aliases{.inputs = {Name(layout.file("asked-for"))}};
  NameSet shared;
  for (const Edge& edge : plan.edges) {
    if (!edge.goal_file || inputs.contains(edge.goal_file)) continue;
    aliases.outputs.push_back(edge.goal_file);
    shared.insert(edge.goal_file);
    shared.insert(edge.outputs.front());
  }
  if (aliases.outputs.size() < kFewestWorthSharing) return;
  std::erase_if(plan.edges,
                [&shared](const Edge& edge) { return shared.contains(edge.outputs.front()); });
  plan.edges.push_back({.outputs = aliases.inputs,
                        .inputs = {Name(layout.always())},
                        .shown = Name("the files asked for"),
                        .pool = Edge::Pool::console});
  plan.edges.back().call_executor({EdgeCall::Kind::asked});
  leave_out_names(aliases.outputs, plan);
  if (!aliases.outputs.empty()) plan.edges.push_back(std::move(aliases));
}

}  // namespace

Plan trim_plan(Plan plan, const Layout& layout) {
  drop_unreachable_edges(plan, layout);
  share_goal_edges(plan, layout);
  return plan;
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/trim.h"

#include "mk2ninja/base/paths.h"

namespace mk2ninja {

namespace {

bool is_internal(Name name, const Layout& layout) {
  return name.text().starts_with(layout.folder()) || name.text().starts_with("/proc/self/");
}

void drop_unreachable_edges(Plan& plan, const Layout& layout) {
  NameMap<const Edge*> makers;
  std::vector<Name> open = plan.defaults;
  for (const Edge& edge : plan.edges) {
    for (const Name output : edge.outputs) {
      makers[output] = &edge;
      if (!is_internal(output, layout)) open.push_back(output);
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

// The check translates again when Ninja is asked for one of them.
void leave_out_names(std::vector<Name>& names, const Strings& asked_for, Plan& plan) {
  constexpr std::size_t kFewestWorthLeavingOut = 2000;
  if (names.size() < kFewestWorthLeavingOut) return;
  NameMap<char> is_kept;
  for (const Name name : plan.defaults) is_kept[name] = 1;
  for (const std::string& goal : asked_for) is_kept[Name(normalize_path(goal))] = 1;
  const auto left_out = std::stable_partition(
      names.begin(), names.end(), [&is_kept](Name name) { return is_kept.get(name) != 0; });
  plan.left_out.assign(left_out, names.end());
  names.erase(left_out, names.end());
}

// The shared edge learns from Ninja's command line which of the files are wanted.
void share_goal_edges(Plan& plan, const Layout& layout, const Strings& asked_for) {
  constexpr std::size_t kFewestWorthSharing = 200;
  NameMap<char> is_input;
  for (const Edge& edge : plan.edges) {
    for (const Name input : edge.inputs) is_input[input] = 1;
    for (const Name input : edge.order_only) is_input[input] = 1;
  }
  Edge aliases{.inputs = {Name(layout.file("asked-for"))}};
  NameMap<char> shared;
  for (const Edge& edge : plan.edges) {
    if (!edge.goal_file || is_input.get(edge.goal_file) != 0) continue;
    aliases.outputs.push_back(edge.goal_file);
    shared[edge.goal_file] = shared[edge.outputs.front()] = 1;
  }
  if (aliases.outputs.size() < kFewestWorthSharing) return;
  std::erase_if(plan.edges,
                [&shared](const Edge& edge) { return shared.get(edge.outputs.front()) != 0; });
  plan.edges.push_back({.outputs = aliases.inputs,
                        .inputs = {Name(layout.always())},
                        .command = EdgeCall{EdgeCall::Kind::asked}.format(),
                        .label = "MAKE",
                        .shown = Name("the files asked for"),
                        .pool = Edge::Pool::console,
                        .call = EdgeCall::Kind::asked});
  leave_out_names(aliases.outputs, asked_for, plan);
  if (!aliases.outputs.empty()) plan.edges.push_back(std::move(aliases));
}

}  // namespace

void trim_plan(Plan& plan, const Layout& layout, const Strings& asked_for) {
  drop_unreachable_edges(plan, layout);
  share_goal_edges(plan, layout, asked_for);
}

}  // namespace mk2ninja

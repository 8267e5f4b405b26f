#include "planner.h"

#include "edge_inputs.h"
#include "mk2ninja/exec/session.h"
#include "native_command.h"

namespace mk2ninja {
namespace {

class Planner {
 public:
  Planner(const Analysis& analysis, const PlanContext& context)
      : analysis_(analysis),
        survey_(analysis.survey),
        roles_(analysis.roles),
        context_(context),
        plan_(context.layout),
        names_(analysis, context.layout, plan_.parts),
        inputs_(analysis, names_, plan_),
        commands_(analysis, context, plan_),
        always_(context.layout.always()) {}

  Plan run() {
    const Session& session = context_.session;
    plan_.job_limit = session.database.modes.not_parallel ? 1 : session.options.jobs.value_or(0);
    plan_.prologue = render_prologue(analysis_, context_);
    for (Node* node : survey_.order) {
      if (const Name stamp = change_stamp_of(*node)) {
        plan_.changed_commands.push_back({node->name, stamp});
      }
      if (roles_[*node].has_edge() && !analysis_.handovers.has_file(*node)) add_edge(*node);
      add_public_name(*node);
    }
    add_barriers();
    add_defaults();
    return std::move(plan_);
  }

 private:
  /// None unless the target must be newer than the last change of its command.
  Name change_stamp_of(const Node& node) const {
    const Time time = analysis_.changed_commands.last_change[node];
    return context_.options.track_commands && time != 0 ? Name(context_.layout.change_stamp(time))
                                                        : Name();
  }

  void add_edge(Node& node) {
    const Visit& visit = survey_[node];
    const Role role = roles_[node].role;
    Edge edge{.outputs = {names_.of(node)}, .shown = node.name, .restat = !node.marks.phony};
    if (!visit.is_made_with_makefiles() && role != Role::searched_later) {
      inputs_.add_prerequisites(edge, node);
    }
    inputs_.add_learned_waits(edge, node);
    if (visit.barrier != 0 && visit.has_work) {
      edge.order_only.push_back(barrier_name(visit.barrier));
    }
    if (node.marks.phony || only_executor_knows_freshness(node)) edge.inputs.push_back(always_);

    if (role == Role::searched_later) {
      edge.call_executor({EdgeCall::Kind::search, chain_above(node)});
    } else if (role != Role::alias) {
      add_command(edge, node);
    } else if (!node.marks.phony && !edge.order_only.empty()) {
      // A target that is missing counts as just made, and one that exists keeps its own time.
      edge.inputs.push_back(inputs_.dirty_if_missing(node));
    }
    if (!node.is_double_colon_rule()) commands_.write_rule(node, change_stamp_of(node));
    plan_.edges.push_back(std::move(edge));
  }

  bool only_executor_knows_freshness(const Node& node) const {
    const auto has_no_file_time = [](const Node* each) {
      return as_archive_member(each->name.text()) ||
             (each->is_double_colon_rule() && each->prerequisites.empty() &&
              each->recipe != nullptr);
    };
    const std::vector<Node*>& others = roles_[node].made_on_the_way;
    return has_no_file_time(&node) || std::ranges::any_of(others, has_no_file_time);
  }

  void add_command(Edge& edge, Node& node) {
    const Decision& decision = roles_[node];
    for (const Node* other : decision.other_outputs) edge.outputs.push_back(names_.of(*other));
    // Two edges that write the same file must not run at once.
    const Node* const other_writers[] = {survey_[node].made_with,
                                         analysis_.claims[node].same_file_as};
    for (const Node* writer : other_writers) {
      if (writer != nullptr && given_commands_.contains(*writer)) {
        edge.order_only.push_back(names_.of(*writer));
      }
    }
    given_commands_.insert(node);
    if (const Name stamp = change_stamp_of(node)) edge.inputs.push_back(stamp);
    edge.pool = pool_of(node);
    edge.kind = kind_of(node);
    if (decision.role == Role::fallback) return add_job(edge, node);
    if (analysis_.depfiles[node]) inputs_.add_to_deps_log(edge, node);
    commands_.write(node, edge);
  }

  Edge::Pool pool_of(const Node& node) const {
    if (analysis_.console_recipes.contains(node)) return Edge::Pool::console;
    return plan_.job_limit > 0 ? Edge::Pool::limited : Edge::Pool::any;
  }

  RecipeKind kind_of(const Node& node) const {
    const SpeculatedRecipe& speculated = analysis_.recipes[node];
    const bool makes_object =
        speculated.is_plain_compile(node) && !speculated.compiles.front().links;
    return makes_object ? RecipeKind::compile : kind_of_recipe(node, speculated.recipe.commands);
  }

  void add_job(Edge& edge, Node& node) {
    const Decision& decision = roles_[node];
    // The double-colon rules of a phony target share its name.
    const Name key = node.is_double_colon_rule() ? edge.outputs.front() : node.name;
    PlannedJob job{key.str(), {&node}, 1 + decision.other_outputs.size(), change_stamp_of(node)};
    for (const auto* others : {&decision.other_outputs, &decision.made_on_the_way}) {
      job.members.insert(job.members.end(), others->begin(), others->end());
    }
    const bool shares_jobs = decision.runs_make || analysis_.recipes[node].reads_flags;
    edge.call_executor({shares_jobs ? EdgeCall::Kind::make : EdgeCall::Kind::job, {job.key}});
    plan_.jobs.push_back(std::move(job));
  }

  /// The executor needs the target's parent for its messages, and all that pass variables down.
  Strings chain_above(const Node& node) const {
    Strings chain{node.name.str()};
    for (Node* each = node.parent; each != nullptr; each = each->parent) {
      if (each == node.parent || context_.scopes.of(*each)->variables != nullptr) {
        chain.push_back(each->name.str());
      }
    }
    return chain;
  }

  Edge& add_goal_edge(Name output, Name shown, const Strings& goals) {
    Edge edge{
        .outputs = {output}, .inputs = {always_}, .shown = shown, .pool = Edge::Pool::console};
    edge.call_executor({EdgeCall::Kind::goal, goals});
    return plan_.edges.emplace_back(std::move(edge));
  }

  void add_alias(Name name, Name target) {
    plan_.edges.push_back({.outputs = {name}, .inputs = {target}});
  }

  /// Leads from the name that a user types to the edge that builds the target.
  void add_public_name(const Node& node) {
    const Name typed = analysis_.claims[node].name;
    Name output = names_.of(node);
    if (analysis_.handovers.has(node) && (typed || !node.marks.phony)) {
      const Name inner = std::exchange(output, names_.invent("goal", node.name.text()));
      Edge& edge = add_goal_edge(output, node.name, {node.name.str()});
      if (!node.marks.phony && typed == node.name) edge.goal_file = typed;
      if (!node.marks.phony && inner != typed) add_alias(inner, output);
    } else if (roles_[node].role == Role::made_on_the_way) {
      return;
    }
    if (typed && typed != output) add_alias(typed, output);
  }

  Name barrier_name(std::size_t barrier) const {
    return names_.invent("order", std::to_string(barrier));
  }

  void add_barriers() {
    for (std::size_t i = 1; i < survey_.barriers.size(); ++i) {
      const Barrier& barrier = survey_.barriers[i];
      // A phony edge without inputs would count as always dirty.
      Edge edge{.outputs = {barrier_name(i)}, .order_only = {always_}};
      if (barrier.earlier != 0) edge.inputs.push_back(barrier_name(barrier.earlier));
      if (!analysis_.handovers.is_barrier_left_out[i]) inputs_.add_work_of(edge, barrier.nodes);
      plan_.edges.push_back(std::move(edge));
    }
  }

  void add_defaults() {
    const std::vector<Node*>& goals = survey_.default_goals();
    if (analysis_.handovers.of_default_goals) {
      plan_.defaults = {names_.invent("goal", "default goals")};
      add_goal_edge(plan_.defaults.front(), goals.front()->name, {});
      return;
    }
    for (const Node* goal : goals) {
      plan_.defaults.push_back(names_.of(*goal));
      inputs_.watch_existence(*goal);
      // Ninja refuses a default target that no edge mentions.
      if (roles_[*goal].role == Role::source) inputs_.declare(names_.of(*goal));
    }
  }

  const Analysis& analysis_;
  const Survey& survey_;
  const Roles& roles_;
  const PlanContext& context_;
  Plan plan_;
  NodeNames names_;
  EdgeInputs inputs_;
  NativeCommands commands_;
  const Name always_;
  NodeSet given_commands_;  // The nodes whose edges have got their commands so far.
};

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
      std::ranges::copy_if(*inputs, std::back_inserter(open),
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

Plan plan_edges(const Analysis& analysis, const PlanContext& context) {
  return Planner(analysis, context).run();
}

Plan trim_plan(Plan plan, const Layout& layout) {
  drop_unreachable_edges(plan, layout);
  share_goal_edges(plan, layout);
  return plan;
}

}  // namespace mk2ninja

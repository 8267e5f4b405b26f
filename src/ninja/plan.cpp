#include "mk2ninja/ninja/plan.h"

#include <unordered_set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/graph/recipe_kind.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/native_command.h"
#include "mk2ninja/ninja/node_names.h"

namespace mk2ninja {

namespace {

class Planner {
 public:
  Planner(Lowering& lowering, const NodeMap<Output>& outputs, const NodeMap<Name>& depfiles,
          const Layout& layout, const Settings& settings, CommandHistory& history)
      : lowering_(lowering),
        visits_(lowering.survey.visits),
        decisions_(lowering.decisions),
        depfiles_(depfiles),
        layout_(layout),
        history_(history),
        plan_(layout),
        names_(lowering.survey, lowering.decisions, outputs, layout, plan_.parts),
        commands_(lowering, layout, settings, plan_),
        always_(layout.always()) {}

  Plan run() {
    const Session& session = lowering_.session;
    plan_.job_limit = session.database.modes.not_parallel ? 1 : session.options.jobs.value_or(0);
    count_uses();
    for (Node* node : lowering_.survey.order) {
      if (is_replaced_by_goal_edge(*node)) {
        track_command(*node);
      } else {
        add_edge(*node);
      }
      add_public_name(*node);
    }
    add_barriers();
    add_defaults();
    return std::move(plan_);
  }

 private:
  struct Uses {
    bool by_file = false;      ///< A file with a command is made from it.
    bool in_parallel = false;  ///< It is one of several phony recipes that can run side by side.
    bool watched = false;
    std::uint32_t listed_in = 0;
  };

  bool is_replaced_by_goal_edge(const Node& node) {
    return !node.marks.phony && !decisions_[node].handed_over.empty();
  }

  void count_uses() {
    const auto is_phony_command = [this](const Link& link) {
      return decisions_[*link.node].has_command() && !link.waits && acts(*link.node);
    };
    for (const Node* node : lowering_.survey.order) {
      const bool parallel =
          std::count_if(node->links.begin(), node->links.end(), is_phony_command) > 1;
      const bool is_file = decisions_[*node].has_command() && !acts(*node);
      for (const Link& link : node->links) {
        uses_[*link.node].by_file |= is_file;
        uses_[*link.node].in_parallel |= parallel;
      }
    }
  }

  void add_edge(Node& node) {
    Decision& decision = decisions_[node];
    if (decision.role == Role::source || decision.role == Role::absorbed ||
        decision.role == Role::follower) {
      return;
    }
    Edge edge{.outputs = {names_.of(node)}, .shown = node.name, .restat = !node.marks.phony};
    ++edge_number_;
    if (!visits_[node].settled && decision.role != Role::late) {
      // Without a recipe, no newer prerequisite makes a file out of date.
      const bool is_only_written = visits_[node].is_side_effect && node.recipe == nullptr;
      add_inputs(edge, node, node, decision.role == Role::alias || is_only_written);
    }
    add_learned_waits(edge, node);
    if (visits_[node].barrier != 0 && visits_[node].has_work) {
      edge.order_only.push_back(barrier_name(visits_[node].barrier));
    }
    if (node.marks.phony || is_judged_by_executor_alone(node)) edge.inputs.push_back(always_);
    if (decision.role == Role::alias) {
      // A target that is missing counts as just made, and one that exists keeps its own time.
      if (!node.marks.phony && !edge.order_only.empty()) edge.inputs.push_back(probe_of(node));
    } else if (decision.role == Role::late) {
      make_late(edge, node);
    } else {
      make_command(edge, node, decision);
    }
    plan_.edges.push_back(std::move(edge));
  }

  /// Where another recipe writes the node's file, Ninja must look at that again after each run. A
  /// phony edge under another name of the file passes on the news, but no newer time.
  void add_learned_waits(Edge& edge, const Node& node) {
    std::vector<Name> writers;
    for (const LearnedWaits::Wait& wait : std::as_const(lowering_.learned_waits.of_edge)[node]) {
      const bool is_writer = wait.writes_file && visits_[node].is_side_effect;
      (is_writer ? writers : edge.order_only).push_back(names_.of(*wait.first));
    }
    if (writers.empty()) return;
    const Name news(plan_.parts.link_to(node.path.text(), "@written"));
    plan_.edges.push_back({.outputs = {news}, .inputs = std::move(writers)});
    edge.inputs.push_back(news);
  }

  bool is_judged_by_executor_alone(const Node& node) {
    const auto has_no_file_time = [](const Node* each) {
      return as_archive_member(each->name.text()) ||
             (each->is_double_colon_rule() && each->links.empty() && each->recipe != nullptr);
    };
    const std::vector<Node*>& absorbed = decisions_[node].absorbed;
    return has_no_file_time(&node) ||
           std::any_of(absorbed.begin(), absorbed.end(), has_no_file_time);
  }

  /// Whatever has a rule goes into the manifest, since Ninja reads no record for an edge that it
  /// knows to be dirty.
  bool is_only_in_deps_log(const Node& node, const Link& link) {
    if (!link.depfile || link.depfile != depfiles_[node]) return false;
    const Node& input = *link.node;
    return !input.marks.stated && input.recipe == nullptr && input.links.empty() &&
           !visits_[input].has_work;
  }

  /// The record also has what the manifest knows under the same name. It then equals the one that
  /// Ninja adds after a compile, and the next build need not reload.
  void add_to_deps_log(Edge& edge, const Node& node) {
    edge.is_logged = true;
    edge.copy_number = std::to_string(plan_.logged.size() + 1);
    LoggedEdge& logged = plan_.logged.emplace_back(LoggedEdge{edge.outputs.front()});
    logged.inputs.reserve(node.links.size());
    for (const Link& link : node.links) {
      const Node& input = *link.node;
      const bool only_here = is_only_in_deps_log(node, link);
      // Make stops if a header without a rule of its own is missing.
      if (only_here && !input.marks.target) watch_existence(input);
      if (only_here || (link.depfile == depfiles_[node] && has(edge.inputs, input.path))) {
        logged.inputs.push_back(input.path);
      }
    }
    const auto may_be_remade = [this](const Link& link) {
      return !link.order_only && visits_[*link.node].has_work;
    };
    if (std::any_of(node.links.begin(), node.links.end(), may_be_remade)) {
      edge.inputs.push_back(add_header_group(node));
    }
  }

  /// After 1.13, Ninja reads no record for an edge that waits for an input, not even when that
  /// input turns out unchanged. So a phony edge has the plain headers too, and passes their time
  /// on.
  Name add_header_group(const Node& node) {
    LoggedEdge group{names_.invent("headers", node.name.text())};
    for (const Link& link : node.links) {
      if (is_only_in_deps_log(node, link)) group.inputs.push_back(link.node->path);
    }
    // Those versions call it dirty if a header is newer than its other inputs, so it has the
    // target.
    const Name target = probe_of(node);
    plan_.edges.push_back({.outputs = {group.output}, .inputs = {target}, .is_logged = true});
    return plan_.logged.emplace_back(std::move(group)).output;
  }

  void add_inputs(Edge& edge, const Node& owner, const Node& node, bool all_order_only) {
    // Normal prerequisites go first, so that one which is also order-only counts as normal.
    for (const bool order_only : {false, true}) {
      for (const Link& link : node.links) {
        const Node& input = *link.node;
        if (link.order_only != order_only || is_only_in_deps_log(owner, link) ||
            visits_[input].leader == &owner) {
          continue;
        }
        if (std::exchange(uses_[input].listed_in, edge_number_) == edge_number_) continue;
        if (decisions_[input].role != Role::absorbed) {
          add_input(edge, input, order_only || all_order_only);
          continue;
        }
        if (input.path != input.name && !as_archive_member(input.name.text())) {
          edge.inputs.push_back(probe_of(input));
        }
        add_inputs(edge, owner, input, order_only || all_order_only);
      }
    }
  }

  void add_input(Edge& edge, const Node& input, bool order_only) {
    const Decision& decision = decisions_[input];
    (order_only ? edge.order_only : edge.inputs).push_back(names_.of(input));
    watch_existence(input);
    // Ninja takes an output that stays missing for unchanged. To make, it is new.
    const bool may_stay_missing =
        decision.is_output() && !input.marks.phony && !decision.is_plain_compile(input);
    if (may_stay_missing && !order_only && !is_replaced_by_goal_edge(input)) {
      edge.inputs.push_back(probe_of(input));
    }
  }

  void watch_existence(const Node& node) {
    if (std::exchange(uses_[node].watched, true)) return;
    const Role role = decisions_[node].role;
    if (role == Role::source || role == Role::late) {
      lowering_.session.runtime.observer.exists(node.path.text());
    }
  }

  /// An input that is dirty if the file is missing when Ninja starts.
  Name probe_of(const Node& node) {
    const std::string_view path = node.path.text();
    const bool needs_link = !is_spellable(path) || may_change_when_simplified(node.path);
    const Name probe(second_name(needs_link ? plan_.parts.link_to(path) : std::string(path)));
    if (probes_.insert(probe).second) plan_.edges.push_back({.outputs = {probe}});
    return probe;
  }

  void make_command(Edge& edge, Node& node, Decision& decision) {
    for (const Node* follower : decision.followers) edge.outputs.push_back(names_.of(*follower));
    if (const Node* leader = visits_[node].leader; leader != nullptr && position_[*leader] != 0) {
      edge.order_only.push_back(names_.of(*leader));
    }
    const Node* twin = names_.twin_of(node);
    if (twin != nullptr && decision.role == Role::native && !depfiles_[node]) {
      decision.role = Role::fallback;
      decision.reason = concat("it is the same file as '", twin->name.text(), "'");
    }
    if (twin != nullptr && position_[*twin] != 0) edge.order_only.push_back(names_.of(*twin));
    position_[node] = edge_number_;
    const Name changed = track_command(node);
    if (changed) edge.inputs.push_back(changed);
    edge.pool = pool_of(node);
    edge.label =
        is_object(node, decision) ? "CC" : label_of(node, decision.foreseen.recipe.commands);
    if (decision.role == Role::fallback) return make_job(edge, node, changed);
    if (depfiles_[node]) add_to_deps_log(edge, node);
    commands_.write(node, depfiles_[node], edge);
  }

  static bool is_object(const Node& node, const Decision& decision) {
    return decision.is_plain_compile(node) && !decision.compiles.front().links;
  }

  /// An undeclared `run:` counts as phony.
  bool acts(const Node& node) {
    const Decision& decision = decisions_[node];
    return node.marks.phony || (decision.compiles.empty() && !decision.foreseen.names_target &&
                                is_action(node, decision.foreseen.recipe.commands));
  }

  /// Returns the stamp of the last change, if the target must be newer than that.
  Name track_command(const Node& node) {
    if (node.recipe == nullptr || node.marks.phony || node.links.empty()) return {};
    const Name stamp =
        history_.note(node, decisions_[node].foreseen, lowering_.options.track_commands);
    if (stamp) plan_.changed_commands.push_back({node.name, stamp});
    return stamp;
  }

  Edge::Pool pool_of(const Node& node) {
    const bool is_asked_for =
        !lowering_.in_default_goals(node) || has(lowering_.survey.roots.front().goals, &node);
    const Decision& decision = decisions_[node];
    const std::vector<Command>& commands = decision.foreseen.recipe.commands;
    if ((is_asked_for && !uses_[node].in_parallel && !uses_[node].by_file && acts(node)) ||
        (decision.compiles.empty() &&
         std::any_of(commands.begin(), commands.end(), asks_for_input))) {
      return Edge::Pool::console;
    }
    return plan_.job_limit > 0 ? Edge::Pool::limited : Edge::Pool::any;
  }

  void make_job(Edge& edge, Node& node, Name changed) {
    const Decision& decision = decisions_[node];
    // The double-colon rules of a phony target share its name.
    const Name key = node.is_double_colon_rule() ? edge.outputs.front() : node.name;
    PlannedJob job{key.str(), {&node}, 1 + decision.followers.size()};
    job.members.insert(job.members.end(), decision.followers.begin(), decision.followers.end());
    job.members.insert(job.members.end(), decision.absorbed.begin(), decision.absorbed.end());

    if (changed) {
      node.links.push_back(
          {.node = &lowering_.session.resolver.graph().node(changed), .hidden = true});
    }
    call_executor(edge, decision.foreseen.recursive ? EdgeCall::Kind::make : EdgeCall::Kind::job,
                  {job.key});
    plan_.jobs.push_back(std::move(job));
  }

  void make_late(Edge& edge, const Node& node) {
    // The executor needs the target's parent for its messages, and all that pass variables down.
    Strings chain{node.name.str()};
    for (Node* each = node.parent; each != nullptr; each = each->parent) {
      if (each == node.parent ||
          lowering_.session.resolver.scopes().of(*each)->variables != nullptr) {
        chain.push_back(each->name.str());
      }
    }
    call_executor(edge, EdgeCall::Kind::late, chain);
  }

  static void call_executor(Edge& edge, EdgeCall::Kind kind, const Strings& arguments) {
    edge.command = EdgeCall{kind, arguments}.format();
    if (edge.label.empty()) edge.label = kPlainLabel;
    edge.call = kind;
  }

  void add_goal_edge(Name output, Name shown, const Strings& goals) {
    Edge edge{
        .outputs = {output}, .inputs = {always_}, .shown = shown, .pool = Edge::Pool::console};
    call_executor(edge, EdgeCall::Kind::goal, goals);
    plan_.edges.push_back(std::move(edge));
  }

  void add_public_name(const Node& node) {
    const Name name = names_.public_name(node);
    const Decision& decision = decisions_[node];
    Name inner = names_.of(node);
    if (!decision.handed_over.empty() && (name || !node.marks.phony)) {
      const Name output = names_.invent("goal", node.name.text());
      add_goal_edge(output, node.name, {node.name.str()});
      if (!node.marks.phony && name == node.name) plan_.edges.back().goal_file = name;
      if (!node.marks.phony && inner != name) {
        plan_.edges.push_back({.outputs = {inner}, .inputs = {output}});
      }
      inner = output;
    } else if (decision.role == Role::absorbed) {
      return;
    }
    if (name && name != inner) plan_.edges.push_back({.outputs = {name}, .inputs = {inner}});
  }

  Name barrier_name(std::size_t barrier) const {
    return names_.invent("order", std::to_string(barrier));
  }

  void add_barriers() {
    const std::vector<Barrier>& barriers = lowering_.survey.barriers;
    for (std::size_t i = 1; i < barriers.size(); ++i) {
      Edge edge{.outputs = {barrier_name(i)}};
      // A phony edge without inputs would count as always dirty.
      edge.order_only.push_back(always_);
      if (barriers[i].earlier != 0) edge.inputs.push_back(barrier_name(barriers[i].earlier));
      ++edge_number_;
      for (const Node* node : barriers[i].nodes) add_order(edge, *node);
      plan_.edges.push_back(std::move(edge));
    }
  }

  /// An absorbed node has no edge, so what it needs stands in for it.
  void add_order(Edge& edge, const Node& node) {
    if (!visits_[node].has_work ||
        std::exchange(uses_[node].listed_in, edge_number_) == edge_number_) {
      return;
    }
    if (decisions_[node].role != Role::absorbed) return edge.inputs.push_back(names_.of(node));
    for (const Link& link : node.links) add_order(edge, *link.node);
  }

  void add_defaults() {
    const std::vector<Node*>& goals = lowering_.survey.roots.front().goals;
    if (lowering_.default_handed_over.empty()) {
      for (const Node* goal : goals) {
        plan_.defaults.push_back(names_.of(*goal));
        watch_existence(*goal);
        if (decisions_[*goal].role == Role::source && probes_.insert(names_.of(*goal)).second) {
          plan_.edges.push_back({.outputs = {names_.of(*goal)}});
        }
      }
      return;
    }
    plan_.defaults = {names_.invent("goal", "default goals")};
    add_goal_edge(plan_.defaults.front(), goals.front()->name, {});
  }

  Lowering& lowering_;
  NodeMap<Visit>& visits_;
  NodeMap<Decision>& decisions_;
  const NodeMap<Name>& depfiles_;
  const Layout& layout_;
  CommandHistory& history_;
  Plan plan_;
  NodeNames names_;
  NativeCommands commands_;
  const Name always_;
  NodeMap<Uses> uses_;
  NodeMap<std::uint32_t> position_;
  std::unordered_set<Name, NameHash> probes_;
  std::uint32_t edge_number_ = 0;
};

}  // namespace

Plan plan_edges(Lowering& lowering, const NodeMap<Output>& outputs, const NodeMap<Name>& depfiles,
                const Layout& layout, const Settings& settings, CommandHistory& history) {
  return Planner(lowering, outputs, depfiles, layout, settings, history).run();
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/plan.h"

#include <unordered_set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/host/system.h"
#include "mk2ninja/ninja/command_history.h"
#include "mk2ninja/ninja/native_command.h"
#include "mk2ninja/ninja/node_names.h"

namespace mk2ninja {

std::string Parts::script(std::string text) {
  std::string path = concat(folder_, "/", to_hex(hash_bytes(text)), ".sh");
  scripts_[path] = std::move(text);
  return path;
}

std::string Parts::link_to(std::string_view path) {
  std::string link = concat(folder_, "/", flatten(concat(path, "@")));
  std::string way_back;
  for (const char c : folder_ + "/") way_back += c == '/' ? "../" : "";
  links_[link] = join_path(way_back, path);
  return link;
}

namespace {

class Planner {
 public:
  Planner(Lowering& lowering, const Layout& layout, const Settings& settings,
          CommandHistory& history)
      : lowering_(lowering),
        visits_(lowering.survey.visits),
        decisions_(lowering.decisions),
        history_(history),
        plan_(layout),
        names_(lowering, layout, plan_.parts),
        commands_(lowering, layout, settings, plan_.parts),
        always_(layout.always()) {}

  Plan run() {
    plan_.edges.push_back({.outputs = {always_}});
    count_uses();
    for (Node* node : lowering_.survey.order) {
      if (!is_replaced_by_goal_edge(*node)) add_edge(*node);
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
      return link.node->marks.phony && decisions_[*link.node].has_command() && !link.waits;
    };
    for (const Node* node : lowering_.survey.order) {
      const bool parallel =
          std::count_if(node->links.begin(), node->links.end(), is_phony_command) > 1;
      const bool is_file = !node->marks.phony && decisions_[*node].has_command();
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
      add_inputs(edge, node, node, decision.role == Role::alias);
    }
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

  bool is_judged_by_executor_alone(const Node& node) {
    const auto has_no_file_time = [](const Node* each) {
      return as_archive_member(each->name.text()) ||
             (each->owner != nullptr && each->links.empty() && each->recipe != nullptr);
    };
    const std::vector<Node*>& absorbed = decisions_[node].absorbed;
    return has_no_file_time(&node) ||
           std::any_of(absorbed.begin(), absorbed.end(), has_no_file_time);
  }

  void add_inputs(Edge& edge, const Node& owner, const Node& node, bool all_order_only) {
    const Decision& decision = decisions_[owner];
    // Normal prerequisites go first, so that one which is also order-only counts as normal.
    for (const bool order_only : {false, true}) {
      for (const Link& link : node.links) {
        const Node& input = *link.node;
        if (link.order_only != order_only || is_in_deps_log(decision, link) ||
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
    if (!std::exchange(uses_[input].watched, true)) watch_existence(input);
    // Ninja takes an output that stays missing for unchanged. To make, it is new.
    const bool may_stay_missing = (decision.has_command() || decision.role == Role::follower) &&
                                  !input.marks.phony && !decision.is_plain_compile(input);
    if (may_stay_missing && !order_only && !is_replaced_by_goal_edge(input)) {
      edge.inputs.push_back(probe_of(input));
    }
  }

  void watch_existence(const Node& node) {
    const Role role = decisions_[node].role;
    if (role != Role::source && role != Role::late) return;
    lowering_.session.runtime.observer.exists(node.path.text());
    if (const std::size_t barrier = last_unruly_barrier(visits_[node].barrier);
        barrier != 0 && role == Role::source) {
      rechecked_[barrier].push_back(names_.of(node));
    }
  }

  /// An input that is dirty if the file is missing when Ninja starts.
  Name probe_of(const Node& node) {
    const bool spellable = node.path.text().find_first_of("|\n\r") == kNotFound;
    const Name probe(
        second_name(spellable ? node.path.text() : plan_.parts.link_to(node.path.text())));
    if (probes_.insert(probe).second) plan_.edges.push_back({.outputs = {probe}});
    return probe;
  }

  void make_command(Edge& edge, Node& node, Decision& decision) {
    for (const Node* follower : decision.followers) edge.outputs.push_back(names_.of(*follower));
    if (const Node* leader = visits_[node].leader; leader != nullptr && position_[*leader] != 0) {
      edge.order_only.push_back(names_.of(*leader));
    }
    const Node* twin = names_.twin_of(node);
    if (twin != nullptr && decision.role == Role::native && !decision.depfile) {
      decision.role = Role::fallback;
      decision.reason = concat("it is the same file as '", twin->name.text(), "'");
    }
    if (twin != nullptr && position_[*twin] != 0) edge.order_only.push_back(names_.of(*twin));
    position_[node] = edge_number_;
    const bool may_be_tracked = node.recipe != nullptr && !node.marks.phony && !node.links.empty();
    const Name changed =
        may_be_tracked ? history_.note(node, decision.foreseen, lowering_.options.track_commands)
                       : Name();
    if (changed) edge.inputs.push_back(changed);
    edge.pool = pool_of(node);
    if (lowering_.in_default_goals(node) && !node.marks.phony && !uses_[node].by_file) {
      plan_.final_files.push_back(edge.outputs.front());
    }
    if (decision.role == Role::fallback) return make_job(edge, node, changed);
    edge.command = commands_.of(node, decision, edge.outputs.front());
    edge.label = decision.is_plain_compile(node) ? "CC" : "MAKE";
    edge.has_depfile = static_cast<bool>(decision.depfile);
    if (edge.has_depfile) plan_.logged.emplace_back(edge.outputs.front(), &node);
  }

  Edge::Pool pool_of(const Node& node) {
    const bool is_asked_for =
        !lowering_.in_default_goals(node) || has(lowering_.survey.roots.front().goals, &node);
    if (node.marks.phony && is_asked_for && !uses_[node].in_parallel && !uses_[node].by_file) {
      return Edge::Pool::console;
    }
    return lowering_.session.database.modes.not_parallel ? Edge::Pool::serial : Edge::Pool::any;
  }

  void make_job(Edge& edge, Node& node, Name changed) {
    const Decision& decision = decisions_[node];
    PlannedJob job{edge.outputs.front().str(), {&node}, 1 + decision.followers.size()};
    job.members.insert(job.members.end(), decision.followers.begin(), decision.followers.end());
    job.members.insert(job.members.end(), decision.absorbed.begin(), decision.absorbed.end());

    if (changed) {
      node.links.push_back(
          {.node = &lowering_.session.resolver.graph().node(changed), .hidden = true});
    }
    call_executor(edge, decision.foreseen.recursive ? "make" : "job",
                  decision.looks_at_goals ? Strings{job.key, node.name.str()} : Strings{job.key});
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
    call_executor(edge, "late", chain);
  }

  void call_executor(Edge& edge, std::string_view kind, const Strings& arguments) {
    edge.command = kind;
    for (const std::string& argument : arguments) {
      edge.command += concat(" ", shell_quote(escape_line_breaks(argument)));
    }
    edge.label = "MAKE";
    edge.calls_executor = true;
  }

  void add_goal_edge(Name output, Name shown, const Strings& goals) {
    Edge edge{
        .outputs = {output}, .inputs = {always_}, .shown = shown, .pool = Edge::Pool::console};
    call_executor(edge, "goal", goals);
    plan_.edges.push_back(std::move(edge));
  }

  void add_public_name(const Node& node) {
    const Name name = names_.public_name(node);
    const Decision& decision = decisions_[node];
    Name inner = names_.of(node);
    if (!decision.handed_over.empty() && (name || !node.marks.phony)) {
      const Name output =
          name && !contains(name.text(), '/') ? name : names_.invent("goal", node.name.text());
      add_goal_edge(output, node.name, {node.name.str()});
      if (!node.marks.phony && name == node.name) plan_.edges.back().goal_file = name;
      if (!node.marks.phony && inner != name && inner != output) {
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

  /// Whether the work at or below a node may change files other than its targets.
  bool is_unruly(const Node& node) {
    std::optional<bool>& known = unruly_[node];
    if (known) return *known;
    const Decision& decision = decisions_[node];
    // Each such barrier costs a process when anything before it runs, so their number is bounded.
    constexpr std::size_t kMostRechecks = 64;
    bool unruly = decision.has_command() &&
                  (node.marks.phony || decision.foreseen.recursive ||
                   (decision.compiles.empty() && rechecked_.size() < kMostRechecks));
    for (const Link& link : node.links) {
      unruly = unruly || (visits_[node].has_work && is_unruly(*link.node));
    }
    return *(known = unruly);
  }

  std::size_t last_unruly_barrier(std::size_t barrier) {
    for (std::size_t next = last_unruly_.size(); next <= barrier; ++next) {
      const Barrier& each = lowering_.survey.barriers[next];
      const bool unruly = std::any_of(each.nodes.begin(), each.nodes.end(),
                                      [this](const Node* node) { return is_unruly(*node); });
      last_unruly_.push_back(unruly ? next : last_unruly_[each.earlier]);
    }
    return last_unruly_[barrier];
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
    // Make looks at these sources only after the barrier, and Ninja must look again.
    for (auto& [barrier, sources] : rechecked_) {
      std::erase_if(sources, [this](Name name) { return !probes_.insert(name).second; });
      if (sources.empty()) continue;
      // This input is dirty when the barrier is, and never newer than a source.
      const Name trigger(plan_.parts.old_file());
      plan_.edges.push_back({.outputs = {trigger}, .inputs = {barrier_name(barrier)}});
      plan_.edges.push_back({.outputs = std::move(sources),
                             .inputs = {trigger},
                             .command = ":",
                             .label = "CHECK",
                             .shown = Name("sources"),
                             .restat = true});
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
    plan_.final_files.clear();
    add_goal_edge(plan_.defaults.front(), goals.front()->name, {});
  }

  Lowering& lowering_;
  NodeMap<Visit>& visits_;
  NodeMap<Decision>& decisions_;
  CommandHistory& history_;
  Plan plan_;
  NodeNames names_;
  NativeCommands commands_;
  const Name always_;
  NodeMap<Uses> uses_;
  NodeMap<std::uint32_t> position_;
  NodeMap<std::optional<bool>> unruly_;
  std::vector<std::size_t> last_unruly_{0};
  std::map<std::size_t, std::vector<Name>> rechecked_;
  std::unordered_set<Name, NameHash> probes_;
  std::uint32_t edge_number_ = 0;
};

}  // namespace

Plan plan_edges(Lowering& lowering, const Layout& layout, const Settings& settings,
                CommandHistory& history) {
  return Planner(lowering, layout, settings, history).run();
}

}  // namespace mk2ninja

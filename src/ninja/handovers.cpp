// Chooses the goals that go to the executor as a whole.
#include "mk2ninja/host/own_files.h"
#include "mk2ninja/ninja/hazards.h"

namespace mk2ninja {

namespace {

/// What holds for a node or for anything below it.
struct Summary {
  const std::string* entangled = nullptr;
  bool reads_goals = false;
  /// Its edges were shaped by the way that it was reached: by inheritance, barriers or cycles.
  bool depends_on_path = false;
  std::uint32_t depth = 0;
  std::uint32_t checked_for = 0;  ///< The last comparison that came by.
};

std::string describe(const Hazard& hazard) {
  const std::string cause = concat("'", hazard.cause->name.text(), "' may ");
  return hazard.kind == Hazard::Kind::files_may_change
             ? concat(cause, "change files that make looks at after it")
             : concat(cause, "remove ", kStateFolder, " before other recipes have run");
}

/// Empty for most makefiles.
std::string reason_to_hand_over_all(Session& session) {
  if (const Name variable = session.resolver.scopes().spared_global()) {
    return concat("a pattern's `?=` changes who gets the global ", variable.text());
  }
  // These options concern the whole build, and a manifest cannot pass them to Ninja.
  const MakeOptions& options = session.options;
  const std::pair<bool, std::string_view> rows[] = {
      {options.always_make, "-B"},
      {options.debug_all || !options.debug.empty(), "--debug"},
      {options.jobs == 1, "-j1"},  // It also fixes the order, which a pool does not.
      {options.keep_going.is_on(), "-k"},
      {options.check_symlink_times, "-L"},
      {!options.max_load.empty(), "-l"},
      {options.just_print, "-n"},
      {options.print_database, "-p"},
      {options.question, "-q"},
      {!options.shuffle.empty(), "--shuffle"},
      {options.touch, "-t"},
      {options.trace, "--trace"},
  };
  for (const auto& [given, option] : rows) {
    if (given) return concat("the option ", option, " is in force");
  }
  return {};
}

/// Ninja reads the whole manifest in every build, also the edges that are seldom asked for.
bool has_many_rare_edges(const Lowering& lowering) {
  constexpr std::ptrdiff_t kMany = 1000;
  const auto is_rare_edge = [&lowering](const Node* node) {
    return !lowering.in_default_goals(*node) && lowering.decisions[*node].role == Role::native;
  };
  return std::count_if(lowering.survey.order.begin(), lowering.survey.order.end(), is_rare_edge) >=
         kMany;
}

class HandoverChooser {
 public:
  HandoverChooser(Lowering& lowering, const NodeMap<Hazard>& hazards)
      : lowering_(lowering),
        visits_(lowering.survey.visits),
        decisions_(lowering.decisions),
        scopes_(lowering.session.resolver.scopes()),
        hazards_(hazards),
        reason_for_all_(reason_to_hand_over_all(lowering.session)),
        has_many_rare_edges_(has_many_rare_edges(lowering)) {}

  void run() {
    std::size_t begin = 0;
    for (const Root& root : lowering_.survey.roots) {
      const std::span<Node* const> nodes =
          std::span(lowering_.survey.order).subspan(begin, root.end - begin);
      for (Node* node : nodes) summarize(*node);
      const std::string crowded = mostly_fallback(nodes);
      if (&root == &lowering_.survey.roots.front()) judge_default_goals(root, crowded);
      for (Node* node : nodes) {
        const bool is_goal = has(root.goals, node);
        if (!node->is_double_colon_rule() &&
            (is_goal || is_one_of_many_rare(*node) || !is_file_with_edge(*node) ||
             decisions_[*node].role == Role::follower || summaries_[*node].entangled != nullptr)) {
          judge(*node, is_goal ? crowded : "");
        }
      }
      begin = root.end;
    }
    // The executor keeps these orders, and in the manifest they would only drag in extra work.
    for (Barrier& barrier : lowering_.survey.barriers) {
      if (barrier.asked_by != nullptr && summaries_[*barrier.asked_by].entangled != nullptr) {
        barrier.nodes.clear();
      }
    }
  }

 private:
  bool is_file_with_edge(const Node& node) {
    return !node.marks.phony && decisions_[node].role != Role::absorbed;
  }

  bool is_one_of_many_rare(const Node& node) {
    return has_many_rare_edges_ && !lowering_.in_default_goals(node) && visits_[node].has_work;
  }

  void summarize(Node& node) {
    const Visit& visit = visits_[node];
    Decision& decision = decisions_[node];
    Summary& summary = summaries_[node];
    if (visit.settled || decision.role == Role::source) return;
    summary.reads_goals = decision.foreseen.reads_goals;
    summary.depends_on_path =
        visit.lost_a_link || (visit.has_work && (visit.barrier != 0 ||
                                                 Scopes::passed_down(scopes_.of(node)) != nullptr));
    for (const Link& link : node.links) {
      const Summary& below = summaries_[*link.node];
      summary.depth = std::max(summary.depth, below.depth + 1);
      if (summary.entangled == nullptr) summary.entangled = below.entangled;
      summary.reads_goals |= below.reads_goals;
      summary.depends_on_path |= below.depends_on_path || link.waits;
    }
    if (hazards_[node].cause != nullptr) decision.entangled = describe(hazards_[node]);
    // Ninja's own walk is recursive, and would overflow its stack.
    constexpr std::uint32_t kDeepestForNinja = 4000;
    if (summary.depth > kDeepestForNinja) {
      decision.handed_over = decision.entangled =
          "its chain of prerequisites is too long for Ninja";
    }
    if (!decision.entangled.empty()) summary.entangled = &decision.entangled;
    if (!reason_for_all_.empty()) summary.entangled = &reason_for_all_;
  }

  /// One executor is faster than many, and keeps an exact count of jobs.
  std::string mostly_fallback(std::span<Node* const> nodes) {
    constexpr std::size_t kManyFallbacks = 16;
    std::size_t native = 0;
    std::size_t fallback = 0;
    std::size_t recursive = 0;
    for (const Node* node : nodes) {
      const Decision& decision = decisions_[*node];
      native += decision.role == Role::native ? 1 : 0;
      fallback += decision.role == Role::fallback ? 1 : 0;
      recursive += decision.role == Role::fallback && decision.foreseen.recursive ? 1 : 0;
    }
    const bool crowded = fallback > native && (recursive >= 2 || fallback >= kManyFallbacks);
    return crowded && !lowering_.options.track_commands ? "most of its edges would fall back" : "";
  }

  void judge_default_goals(const Root& root, const std::string& crowded) {
    lowering_.default_handed_over = crowded;
    for (const Node* goal : root.goals) {
      if (const std::string* entangled = summaries_[*goal].entangled) {
        lowering_.default_handed_over = *entangled;
      }
    }
  }

  void judge(Node& node, const std::string& crowded) {
    Decision& decision = decisions_[node];
    if (!decision.handed_over.empty() || decision.role == Role::source || visits_[node].settled ||
        (decision.role == Role::absorbed && !node.marks.stated)) {
      return;
    }
    // One edge makes a file and its followers, so they stay with Ninja or leave it together.
    const bool follows_file = decision.role == Role::follower && !node.marks.phony;
    decision.handed_over =
        follows_file ? decisions_[*visits_[node].leader].handed_over : reason_to_hand_over(node);
    const bool is_file = is_file_with_edge(node);
    if (decision.handed_over.empty() && !is_file) decision.handed_over = crowded;
    // Later goals would reach this one by its name, or would meet the same crowd of fallbacks.
    if (!decision.handed_over.empty() && (is_file || !crowded.empty())) {
      summaries_[node].entangled = &decision.handed_over;
    }
  }

  std::string reason_to_hand_over(Node& node) {
    const Summary& summary = summaries_[node];
    if (decisions_[node].role == Role::absorbed) return decisions_[node].reason;
    if (summary.entangled != nullptr) return *summary.entangled;
    if (is_one_of_many_rare(node)) {
      return "it is among a great many that the default goals do not need";
    }
    const std::vector<Node*>& defaults = lowering_.survey.roots.front().goals;
    // The default goal's own file must keep its edge.
    if (is_file_with_edge(node) && has(defaults, &node)) return {};
    const bool as_translated = defaults.size() == 1 && defaults.front() == &node &&
                               !lowering_.session.options.goals.empty();
    if ((lowering_.reads_goals || summary.reads_goals) && !as_translated) {
      return "the makefiles look at MAKECMDGOALS";
    }
    if (defaults.front() == &node) return {};
    goal_ = &node;
    ++comparison_;
    return difference(node, nullptr, false);
  }

  /// Walks as make would from `goal_`, and says how that differs from the edges that we have.
  std::string difference(Node& node, const Scope* inherited, bool after_barrier) {
    const Visit& visit = visits_[node];
    Summary& summary = summaries_[node];
    if (!visit.has_work || std::exchange(summary.checked_for, comparison_) == comparison_) {
      return {};
    }
    if (!summary.depends_on_path && inherited == nullptr && !after_barrier) return {};
    // A goal that needs the default goal, and passes nothing to it, repeats its walk exactly.
    if (lowering_.survey.roots.front().goals == std::vector{&node} && inherited == nullptr &&
        !after_barrier) {
      repeats_default_ = comparison_;
    }
    if (visit.root == 0 && repeats_default_ == comparison_) return {};
    const bool own_walk = lowering_.survey.roots[visit.root].goals.front() == goal_;
    if (!own_walk && (after_barrier || visit.barrier != 0 || visit.lost_a_link)) {
      return concat("'", node.name.text(), "' has another place in the order of this goal");
    }
    const Scope* scope = scopes_.of(node);
    const Node* parent = node.target().parent;
    if (!node.is_double_colon_rule() &&
        inherited != (parent != nullptr ? Scopes::passed_down(parent->scope) : nullptr)) {
      scope = scopes_.with_outer(node, inherited);
    } else if (node.is_double_colon_rule() && inherited != Scopes::passed_down(scope)) {
      return concat("'", node.name.text(), "' inherits other target variables under this goal");
    }
    if (scope != node.scope && node.recipe != nullptr &&
        !lowering_.foresight.of(node, scope).same_commands(decisions_[node].foreseen)) {
      return concat("'", node.name.text(), "' inherits other target variables under this goal");
    }
    bool work_before = false;
    for (const Link& link : node.links) {
      after_barrier |= link.waits && work_before;
      work_before |= visits_[*link.node].has_work;
      if (std::string found = difference(*link.node, Scopes::passed_down(scope), after_barrier);
          !found.empty()) {
        return found;
      }
    }
    return {};
  }

  Lowering& lowering_;
  NodeMap<Visit>& visits_;
  NodeMap<Decision>& decisions_;
  Scopes& scopes_;
  const NodeMap<Hazard>& hazards_;
  const std::string reason_for_all_;
  const bool has_many_rare_edges_;
  NodeMap<Summary> summaries_;
  const Node* goal_ = nullptr;
  std::uint32_t comparison_ = 0;
  std::uint32_t repeats_default_ = 0;
};

}  // namespace

void choose_handovers(Lowering& lowering, const NodeMap<Hazard>& hazards) {
  HandoverChooser(lowering, hazards).run();
}

}  // namespace mk2ninja

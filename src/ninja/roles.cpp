// Chooses the role of each target.
#include "mk2ninja/base/paths.h"
#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

namespace {

class RoleChooser {
 public:
  explicit RoleChooser(Lowering& lowering)
      : lowering_(lowering),
        session_(lowering.session),
        visits_(lowering.survey.visits),
        decisions_(lowering.decisions),
        forced_(lowering.options.fallback, "--fallback") {}

  void run() {
    lowering_.secondary_files = SecondaryFiles::of(lowering_.survey);
    lowering_.secondary_files.update();
    for (const SecondaryFiles::File& file : lowering_.secondary_files.files) {
      skipped_[file.path] |= file.skipped ? 1 : 0;
    }
    for (const Node* goal : lowering_.survey.roots.front().goals) is_goal_[*goal] = 1;
    for (Node* node : lowering_.survey.order) choose(*node);
    for (Node* node : lowering_.survey.order) {
      if (visits_[*node].leader != nullptr) follow(*node, *visits_[*node].leader);
    }
    for (Node* node : lowering_.survey.order) keep_peers_in_step(*node);
    for (Node* node : lowering_.survey.order) absorb_prerequisites(*node);
    find_shared_evals();
  }

 private:
  void choose(Node& node) {
    const Visit& visit = visits_[node];
    Decision& decision = decisions_[node];
    if (visit.settled) {
      decision.role = node.marks.target ? Role::alias : Role::source;
    } else if (visit.unresolved) {
      decision.role = Role::late;
      decision.entangled = decision.reason =
          concat("the second expansion for '", node.name.text(), "' has effects or fails");
    } else {
      if (node.recipe != nullptr) foresee(node, decision);
      decision.reason = reason_to_absorb(node);
      decision.role = !decision.reason.empty() ? Role::absorbed : role_of(node, decision);
      if (node.is_library_search() && node.recipe != nullptr) {
        decision.entangled = concat("'", node.name.text(), "' is looked for after its recipe");
      }
      if (const Node* missing = prerequisite_with_unknown_path(node)) {
        decision.entangled =
            concat("an earlier recipe may write '", missing->name.text(), "' to a search path");
      }
      is_absorbed_[node] = decision.role == Role::absorbed ? 1 : 0;
    }
  }

  /// What `$<` and `$^` say of a missing file depends on where directory search will find it.
  const Node* prerequisite_with_unknown_path(const Node& node) {
    if (node.recipe == nullptr) return nullptr;
    for (const Link& link : node.links) {
      if (visits_[*link.node].late && !link.depfile &&
          session_.resolver.searches_elsewhere_for(*link.node)) {
        return link.node;
      }
    }
    return nullptr;
  }

  void foresee(Node& node, Decision& decision) {
    decision.foreseen = lowering_.foresight.of(node, session_.resolver.scopes().of(node));
    decision.compiles = find_compile_commands(decision.foreseen.recipe.commands);
    decision.effects = RecipeEffects::of(decision.foreseen.recipe.commands, decision.compiles);
    // No later pass needs the arguments, and they take much room.
    for (CompileCommand& compile : decision.compiles) compile.arguments = Strings();
  }

  std::string reason_to_absorb(const Node& node) {
    if (node.is_double_colon_rule()) return node.marks.phony ? "" : "it has double-colon rules";
    if (is_goal_[node] != 0) return {};
    const std::string name = concat("'", node.name.text(), "'");
    if (as_archive_member(node.name.text())) return name + " is a member of an archive";
    if (node.path != node.name && node.recipe != nullptr) {
      return name + " was found by directory search, and moves if it is remade";
    }
    if (!node.is_made_on_demand()) return {};
    if (is_kept(node) && visits_[node].has_work) {
      return skipped_.get(node.path) != 0 ? name + " is a secondary file that is missing" : "";
    }
    return session_.runtime.observer.exists(node.path.text()) ? ""
                                                              : name + " is an intermediate file";
  }

  Role role_of(const Node& node, Decision& decision) {
    if (visits_[node].late) {
      decision.reason = "it is missing and has no rule, unless an earlier recipe changes that";
      return Role::late;
    }
    if (visits_[node].is_side_effect) {
      decision.reason = "an audit has seen another recipe write it";
      return Role::fallback;
    }
    if (node.recipe == nullptr) {
      const bool is_missing_target =
          node.marks.target && !session_.runtime.observer.directories().exists(node.path.text());
      return node.marks.stated || !node.links.empty() || is_missing_target ? Role::alias
                                                                           : Role::source;
    }
    decision.reason = reason_to_fall_back(node, decision.foreseen);
    if (!decision.reason.empty()) return Role::fallback;
    // After an empty recipe make looks at the file again, which only a command makes Ninja do.
    const auto has_work = [this](const Link& link) { return visits_[*link.node].has_work; };
    const bool looks_again =
        !node.marks.phony && std::any_of(node.links.begin(), node.links.end(), has_work);
    return decision.foreseen.does_nothing() && !looks_again && node.siblings.empty() ? Role::alias
                                                                                     : Role::native;
  }

  std::string reason_to_fall_back(const Node& node, const Foreseen& foreseen) const {
    if (foreseen.recursive) return "its recipe runs make or Ninja";
    if (node.is_double_colon_rule()) return "it has double-colon rules";
    if (!foreseen.obstacle.empty()) return foreseen.obstacle;
    if (forced_.matches(node.name.text())) return "it matches --fallback";
    if (node.marks.low_resolution) return "it is listed in .LOW_RESOLUTION_TIME";
    if (as_archive_member(node.name.text())) return "it is a member of an archive";
    if (node.path != node.name) {
      return "it was found by directory search, and moves if it is remade";
    }
    for (const auto& [name, value] : *foreseen.environment) {
      if (value && !is_identifier(name)) return concat("a shell cannot export '", name, "'");
    }
    return {};
  }

  void follow(Node& node, Node& leader) {
    Decision& own = decisions_[node];
    Decision& leading = decisions_[leader];
    if (own.role == Role::absorbed && leading.role == Role::absorbed &&
        !node.is_double_colon_rule()) {
      return;
    }
    const bool has_other_recipe = node.recipe != nullptr && node.recipe != leader.recipe;
    if (has_other_recipe || own.role == Role::absorbed || !leading.has_command() ||
        node.marks.phony != leader.marks.phony || visits_[node].settled) {
      own.entangled = concat("'", node.name.text(), "' and '", leader.name.text(),
                             "' share a recipe and little else");
      return;
    }
    // Make does not mind that a pattern rule's other target is missing, until it needs that one.
    if (!leader.is_grouped() && visits_[node].root != visits_[leader].root &&
        node.recipe != nullptr) {
      own.role = Role::fallback;
      own.reason =
          concat("it is made along with '", leader.name.text(), "', but not always needed with it");
      return;
    }
    own.role = Role::follower;
    leading.followers.push_back(&node);
    if (leading.role == Role::native && !leader.is_grouped() && leading.foreseen.names_target) {
      leading.role = Role::fallback;
      leading.reason = "$@ is whichever of its targets is out of date first";
    }
  }

  void keep_peers_in_step(const Node& leader) {
    Decision& decision = decisions_[leader];
    if (decision.followers.empty() || leader.is_grouped() || leader.marks.phony) return;
    PeerTargets peers{{leader.path}};
    for (const Node* follower : decision.followers) peers.targets.push_back(follower->path);
    for (const Link& link : leader.links) {
      if (!link.order_only) peers.inputs.push_back(link.node->path);
    }
    if (peers.are_in_step()) return lowering_.peer_targets.push_back(std::move(peers));
    decision.entangled =
        concat("only some of the files made with '", leader.name.text(), "' are out of date");
  }

  void absorb_prerequisites(Node& node) {
    Decision& decision = decisions_[node];
    if (decision.role == Role::absorbed || decision.role == Role::follower ||
        decision.role == Role::late || visits_[node].settled) {
      return;
    }
    absorb_below(node, node);
    if (decision.absorbed.empty()) return;
    if (decision.role != Role::fallback) {
      decision.reason = decisions_[*decision.absorbed.front()].reason;
    }
    decision.role = Role::fallback;
    if (node.has_double_colon_rules() && has_work_between_rules(node)) {
      decision.entangled = concat("the double-colon rules of '", node.name.text(),
                                  "' take turns with other recipes");
    }
  }

  void absorb_below(Node& owner, const Node& node) {
    Decision& decision = decisions_[owner];
    for (const Link& link : node.links) {
      if (is_absorbed_[*link.node] == 0) continue;
      Decision& below = decisions_[*link.node];
      if (below.absorbed_by == &owner) continue;
      const Node* leader = visits_[*link.node].leader;
      const bool is_shared = below.absorbed_by != nullptr ||
                             (leader != nullptr && decisions_[*leader].absorbed_by != &owner);
      if (is_shared && link.node->recipe != nullptr) {
        decision.entangled = concat(below.reason, ", and several targets need it");
      }
      below.absorbed_by = &owner;
      decision.absorbed.push_back(link.node);
      decision.foreseen.recursive |= below.foreseen.recursive;
      absorb_below(owner, *link.node);
    }
  }

  bool has_work_between_rules(const Node& node) {
    bool after_recipe = false;
    for (const Link& rule : node.links) {
      const auto has_work = [this](const Link& link) { return visits_[*link.node].has_work; };
      if (after_recipe && std::any_of(rule.node->links.begin(), rule.node->links.end(), has_work)) {
        return true;
      }
      after_recipe |= rule.node->recipe != nullptr;
    }
    return false;
  }

  // Each fallback edge is a process of its own, and would not see what another has assigned.
  void find_shared_evals() {
    NameMap<char> assigned;
    bool any = false;
    for (Node* node : lowering_.survey.order) {
      Decision& decision = decisions_[*node];
      if (decision.foreseen.evals_more) {
        decision.entangled = concat("the recipe of '", node->name.text(), "' uses $(eval)");
      }
      for (const Name name : decision.foreseen.assigned) assigned[name] = 1;
      any |= !decision.foreseen.assigned.empty();
    }
    if (!any) return;
    NameMap<char> shared;
    for (Node* node : lowering_.survey.order) {
      if (node->recipe == nullptr || visits_[*node].settled) continue;
      std::vector<Name> reads;
      lowering_.foresight.of(*node, session_.resolver.scopes().of(*node), &reads);
      for (const Name name : reads) shared[name] = assigned.get(name);
    }
    for (Node* node : lowering_.survey.order) {
      for (const Name name : decisions_[*node].foreseen.assigned) {
        if (shared.get(name) != 0) {
          decisions_[*node].entangled = concat("the recipe of '", node->name.text(), "' sets ",
                                               name.text(), " for other recipes");
        }
      }
    }
  }

  Lowering& lowering_;
  Session& session_;
  NodeMap<Visit>& visits_;
  NodeMap<Decision>& decisions_;
  RegexSet forced_;
  NameMap<int> skipped_;
  NodeMap<char> is_goal_;
  NodeMap<char>
      is_absorbed_;  // Apart from the decisions, which are too large to look at for every link.
};

}  // namespace

Lowering::Lowering(Session& session, const TranslationOptions& options)
    : session(session),
      options(options),
      reads_goals(session.database.modes.read_goals),
      survey(survey_graph(session)),
      foresight(session.evaluator) {}

void choose_roles(Lowering& lowering) { RoleChooser(lowering).run(); }

}  // namespace mk2ninja

// `ninja x.o` asks for the very edge that `prog` needs, but make would not give x.o the variables
// that it inherits from `prog`. This finds the files for which that makes a difference, so that
// the check can make one call of make of them.
#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

namespace {

class NamedFileFinder {
 public:
  explicit NamedFileFinder(Lowering& lowering)
      : lowering_(lowering),
        order_(lowering.survey.order),
        scopes_(lowering.session.resolver.scopes()) {}

  void run() {
    for (auto node = order_.rbegin(); node != order_.rend(); ++node) look_down(**node);
    for (Node* node : order_) look_up(*node);
  }

 private:
  struct Facts {
    bool below_file = false;
    bool may_inherit = false;  ///< By some path that starts at a file.
    bool varies = false;       ///< Some command at or below it depends on the goal.
    bool reads_goals = false;
    bool crossed = false;  ///< Something below it inherits from another path.
  };

  bool has_work(const Node& node) { return lowering_.survey.visits[node].has_work; }
  const Scope* inherited_by(const Node& node) {
    Node* parent = node.target().parent;
    return parent != nullptr ? Scopes::passed_down(scopes_.of(*parent)) : nullptr;
  }

  void look_down(Node& node) {
    if (std::none_of(node.links.begin(), node.links.end(),
                     [this](const Link& link) { return has_work(*link.node); })) {
      return;
    }
    const Facts own = facts_[node];
    bool passes = false;
    for (const Scope* scope = scopes_.of(node); scope != nullptr && scope->variables != nullptr;
         scope = scope->outer) {
      for (const auto& variable : scope->variables->all()) {
        if (variable->is_private) continue;
        passes = true;
        passed_[variable->name] = 1;
        passes_exports_ |= variable->exported != Export::unspecified;
      }
      if (scope->outer_is_inherited) break;
    }
    const bool from_file = own.below_file || !node.marks.phony;
    for (const Link& link : node.links) {
      facts_[*link.node].below_file |= from_file;
      facts_[*link.node].may_inherit |= own.may_inherit || (passes && from_file);
    }
  }

  void look_up(Node& node) {
    if (!has_work(node)) return;
    Facts& facts = facts_[node];
    const Decision& decision = lowering_.decisions[node];
    const bool inherits = inherited_by(node) != nullptr;
    facts.reads_goals = decision.foreseen.reads_goals;
    facts.varies =
        facts.reads_goals ||
        (node.recipe != nullptr && (inherits || facts.may_inherit) && uses_passed_variables(node));
    for (const Link& link : node.links) {
      if (!has_work(*link.node)) continue;
      const Facts& below = facts_[*link.node];
      facts.varies |= below.varies;
      facts.reads_goals |= below.reads_goals;
      facts.crossed |=
          below.crossed || (!link.node->is_double_colon_rule() &&
                            inherited_by(*link.node) != Scopes::passed_down(scopes_.of(node)));
    }
    if (!node.marks.phony && decision.handed_over.empty() && facts.varies &&
        (inherits || facts.crossed || facts.reads_goals)) {
      lowering_.unusual_goals.push_back(node.name);
    }
  }

  bool uses_passed_variables(Node& node) {
    if (passes_exports_ || lowering_.session.database.modes.export_all) return true;
    std::vector<Name> reads;
    lowering_.foresight.of(node, scopes_.of(node), &reads);
    return std::any_of(reads.begin(), reads.end(),
                       [this](Name name) { return passed_.get(name) != 0; });
  }

  Lowering& lowering_;
  const std::vector<Node*>& order_;
  Scopes& scopes_;
  NodeMap<Facts> facts_;
  NameMap<char> passed_;
  bool passes_exports_ = false;
};

}  // namespace

void find_unusual_goals(Lowering& lowering) { NamedFileFinder(lowering).run(); }

}  // namespace mk2ninja

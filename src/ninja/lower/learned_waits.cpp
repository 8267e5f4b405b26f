#include "learned_waits.h"

namespace mk2ninja {

namespace {

class WaitFinder {
 public:
  WaitFinder(const Survey& survey, const Roles& roles) : survey_(survey), roles_(roles) {
    std::size_t position = 0;
    for (const Node* node : survey.order) {
      positions_[*node] = ++position;
      if (survey[*node].has_work) by_key_[LearnedOrder::key_of(*node)] = node;
    }
  }

  LearnedWaits run(const LearnedOrder& order) {
    for (const Node* then : survey_.order) {
      if (!survey_[*then].has_work) continue;
      const auto add = [&](Name key, const LearnedOrder::Pair& pair) {
        const Node* first = by_key_.get(key);
        const bool is_direct = pair.then == LearnedOrder::key_of(*then);
        const bool is_written =
            pair.writes_file || pair.file == pair.first || order.is_side_effect(pair.file);
        if (first != nullptr) {
          add_wait({first, pair.file, pair.writes_file && is_direct, is_written}, *then);
        }
        return first == nullptr || !is_default(*first);
      };
      order.walk(LearnedOrder::key_of(*then), LearnedOrder::Direction::earlier, add);
    }
    find_different_goals();
    return std::move(waits_);
  }

 private:
  bool is_default(const Node& node) const { return survey_.is_under_default_goals(node); }

  const Node& edge_of(const Node& node) const {
    const Decision& decision = roles_[node];
    if (decision.role == Role::other_output) return *survey_[node].made_with;
    const bool is_on_the_way =
        decision.role == Role::made_on_the_way && decision.on_the_way_to != nullptr;
    return is_on_the_way ? *decision.on_the_way_to : node;
  }

  // An edge waits only for edges before it in the survey's order, so there can be no cycle.
  void add_wait(LearnedWaits::Wait wait, const Node& then) {
    const Node& first = *wait.first;
    waits_.of_target[then].push_back(wait);
    const bool is_in_order = positions_[first] < positions_[then];
    differing_.insert(is_in_order ? then : first);
    const Node& first_edge = edge_of(first);
    const Node& then_edge = edge_of(then);
    if (!is_default(first_edge) || !is_default(then_edge) || &first_edge == &then_edge) return;
    if (positions_[first_edge] < positions_[then_edge]) {
      differing_.insert(then_edge);
      waits_.of_edge[then_edge].push_back(
          {&first_edge, wait.file, wait.writes_file, wait.is_for_written_file});
    } else if (is_in_order) {
      waits_.hazards.push_back(
          {&then, {FallbackReason::Kind::unstatable_learned_order, then.name}});
    } else {
      // These goals come to the pair the other way round. Its recipes must still not overlap.
      differing_.insert(first_edge);
      waits_.of_edge[first_edge].push_back({&then_edge, wait.file});
    }
  }

  void find_different_goals() {
    const std::vector<Node*>& defaults = survey_.default_goals();
    for (const Node* node : survey_.order) {
      const auto differs = [this](const Prerequisite& prerequisite) {
        return differing_.contains(*prerequisite.node);
      };
      const Node* sibling = survey_[*node].made_with;
      if (std::ranges::any_of(node->prerequisites, differs) ||
          (sibling != nullptr && differing_.contains(*sibling))) {
        differing_.insert(*node);
      }
      if (differing_.contains(*node) && (defaults.size() > 1 || node != defaults.front())) {
        waits_.different_as_goals.push_back(node->name);
      }
    }
  }

  const Survey& survey_;
  const Roles& roles_;
  NodeMap<std::size_t> positions_;
  NameMap<const Node*> by_key_;  // Only the nodes that have work.
  NodeSet differing_;            // As goals, these have another order than their edges give them.
  LearnedWaits waits_;
};

}  // namespace

LearnedWaits lower_learned_order(const LearnedOrder& order, const Survey& survey,
                                 const Roles& roles) {
  return order.empty() ? LearnedWaits{} : WaitFinder(survey, roles).run(order);
}

}  // namespace mk2ninja

#include "mk2ninja/ninja/learned_waits.h"

#include "mk2ninja/ninja/decisions.h"

namespace mk2ninja {

namespace {

class WaitFinder {
 public:
  WaitFinder(const Survey& survey, const NodeMap<Decision>& decisions)
      : survey_(survey), decisions_(decisions) {
    std::size_t position = 0;
    for (const Node* node : survey.order) {
      positions_[*node] = ++position;
      if (survey.visits[*node].has_work) workers_[LearnedOrder::key_of(*node)] = node;
    }
  }

  LearnedWaits run(const LearnedOrder& order) {
    for (const Node* then : survey_.order) {
      if (!survey_.visits[*then].has_work) continue;
      const auto add = [&](Name key, const LearnedOrder::Pair& pair) {
        const Node* first = workers_.get(key);
        const bool is_direct = pair.then == LearnedOrder::key_of(*then);
        if (first != nullptr) add_wait({first, pair.file, pair.writes_file && is_direct}, *then);
        return first == nullptr || !is_default(*first);
      };
      order.walk(LearnedOrder::key_of(*then), LearnedOrder::Direction::earlier, add);
    }
    find_unusual_goals();
    return std::move(waits_);
  }

 private:
  bool is_default(const Node& node) const { return survey_.visits[node].root == 0; }

  const Node& edge_of(const Node& node) const {
    const Decision& decision = decisions_[node];
    if (decision.role == Role::follower) return *survey_.visits[node].leader;
    const bool is_absorbed = decision.role == Role::absorbed && decision.absorbed_by != nullptr;
    return is_absorbed ? *decision.absorbed_by : node;
  }

  // An edge waits only for edges before it in the survey's order, so there can be no cycle.
  void add_wait(LearnedWaits::Wait wait, const Node& then) {
    const Node& first = *wait.first;
    waits_.of_target[then].push_back(wait);
    const bool is_in_order = positions_[first] < positions_[then];
    is_unusual_[is_in_order ? then : first] = 1;
    const Node& first_edge = edge_of(first);
    const Node& then_edge = edge_of(then);
    if (!is_default(first_edge) || !is_default(then_edge) || &first_edge == &then_edge) return;
    if (positions_[first_edge] < positions_[then_edge]) {
      is_unusual_[then_edge] = 1;
      waits_.of_edge[then_edge].push_back({&first_edge, wait.file, wait.writes_file});
    } else if (is_in_order) {
      waits_.beyond_ninja.push_back(&then);
    } else {
      // These goals come to the pair the other way round. Its recipes must still not overlap.
      is_unusual_[first_edge] = 1;
      waits_.of_edge[first_edge].push_back({&then_edge, wait.file});
    }
  }

  void find_unusual_goals() {
    const std::vector<Node*>& defaults = survey_.roots.front().goals;
    for (const Node* node : survey_.order) {
      const auto is_unusual = [this](const Link& link) { return is_unusual_[*link.node] != 0; };
      Node* leader = survey_.visits[*node].leader;
      if (std::any_of(node->links.begin(), node->links.end(), is_unusual) ||
          (leader != nullptr && is_unusual({leader}))) {
        is_unusual_[*node] = 1;
      }
      if (is_unusual_[*node] != 0 && (defaults.size() > 1 || node != defaults.front())) {
        waits_.unusual_goals.push_back(node->name);
      }
    }
  }

  const Survey& survey_;
  const NodeMap<Decision>& decisions_;
  NodeMap<std::size_t> positions_;
  NameMap<const Node*> workers_;
  NodeMap<char> is_unusual_;
  LearnedWaits waits_;
};

}  // namespace

LearnedWaits lower_learned_order(const LearnedOrder& order, const Survey& survey,
                                 const NodeMap<Decision>& decisions) {
  return order.empty() ? LearnedWaits{} : WaitFinder(survey, decisions).run(order);
}

}  // namespace mk2ninja

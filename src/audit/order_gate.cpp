#include "mk2ninja/audit/order_gate.h"

namespace mk2ninja {
namespace {

using Direction = LearnedOrder::Direction;

/// Whether waiting for this target would be waiting for the node itself.
bool is_own_or_above(const Node& node, Name key) {
  const auto is_it = [key](const Node* each) { return LearnedOrder::key_of(*each) == key; };
  for (const Node* each = &node; each != nullptr; each = each->parent) {
    if (is_it(each)) return true;
  }
  return std::any_of(node.siblings.begin(), node.siblings.end(), is_it);
}

}  // namespace

std::vector<Node*> OrderGate::note(const Node& node, Stage stage) {
  if (order_.empty()) return {};
  const Name key = LearnedOrder::key_of(node);
  Target& target = targets_[key];
  target.stage = stage;
  if (stage == Stage::admitted) target.is_given_up = false;
  if (stage != Stage::done) return {};
  std::vector<Node*> woken = std::exchange(target.waiters, {});
  if (!without_rule_.empty() && has(order_.writers(), key)) {
    woken.insert(woken.end(), without_rule_.begin(), without_rule_.end());
    without_rule_.clear();
  }
  return woken;
}

bool OrderGate::may_yet_run(const Target& target) const {
  return target.stage != Stage::done && !target.is_given_up &&
         (target.stage != Stage::unseen || expects_latecomers_);
}

bool OrderGate::must_wait(Node& node) {
  note(node, Stage::begun);
  Name awaited;
  const auto look_back = [&](Name key, const LearnedOrder::Pair& /*pair*/) {
    const Target& other = targets_[key];
    if (!may_yet_run(other)) return other.stage != Stage::done;
    if (!is_own_or_above(node, key)) awaited = key;
    return false;
  };
  // Other goals may come to a pair the other way round. Its recipes must still not overlap.
  const auto look_ahead = [&](Name key, const LearnedOrder::Pair& /*pair*/) {
    const Target& other = targets_[key];
    if (other.stage != Stage::admitted || other.is_given_up) return true;
    if (!is_own_or_above(node, key)) awaited = key;
    return false;
  };
  std::vector<Node*> targets = node.siblings;
  targets.push_back(&node);
  for (const Node* target : targets) {
    const Name key = LearnedOrder::key_of(*target);
    order_.walk(key, Direction::earlier, look_back);
    if (!awaited) order_.walk(key, Direction::later, look_ahead);
  }
  if (!awaited) {
    note(node, Stage::admitted);
    return false;
  }
  std::vector<Node*>& waiters = targets_[awaited].waiters;
  if (waiters.empty()) awaited_.push_back(awaited);
  waiters.push_back(&node);
  return true;
}

bool OrderGate::must_wait_for_side_effects(Node& node) {
  const auto may_write = [&](Name key) {
    return may_yet_run(targets_[key]) && !is_own_or_above(node, key);
  };
  const std::vector<Name>& writers = order_.writers();
  if (!expects_side_effects_ || std::none_of(writers.begin(), writers.end(), may_write)) {
    return false;
  }
  note(node, Stage::begun);
  without_rule_.push_back(&node);
  return true;
}

std::vector<Node*> OrderGate::stop_waiting() {
  std::erase_if(awaited_, [this](Name key) { return targets_[key].waiters.empty(); });
  const auto has_not_begun = [this](Name key) { return targets_[key].stage < Stage::begun; };
  const auto absent = std::find_if(awaited_.begin(), awaited_.end(), has_not_begun);
  if (absent == awaited_.end() && !without_rule_.empty()) {
    expects_side_effects_ = false;
    return std::exchange(without_rule_, {});
  }
  if (awaited_.empty()) return {};
  // If all have begun, the makefiles have changed, and now state the opposite of some pair.
  Target& target = targets_[absent != awaited_.end() ? *absent : awaited_.front()];
  target.is_given_up = true;
  return std::exchange(target.waiters, {});
}

void OrderGate::start_afresh() {
  expects_side_effects_ = true;
  for (auto& [key, target] : targets_) target.is_given_up = false;
}

bool may_get_rule_later(const Node& node, const LearnedOrder& order) {
  if (!lacks_implicit_rule(node) || node.is_stored()) return false;
  bool is_in_a_pair = false;
  order.walk(node.name, LearnedOrder::Direction::earlier, [&](Name /*first*/, auto& /*pair*/) {
    is_in_a_pair = true;
    return false;
  });
  return is_in_a_pair || !node.marks.target;
}

}  // namespace mk2ninja

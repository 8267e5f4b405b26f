#include "mk2ninja/audit/order_gate.h"

#include "mk2ninja/exec/session.h"

namespace mk2ninja {
namespace {

using Direction = LearnedOrder::Direction;

/// Whether waiting for this target would be waiting for the node itself.
bool is_own_or_above(const Node& node, Name key) {
  const auto is_it = [key](const Node* each) { return LearnedOrder::key_of(*each) == key; };
  for (const Node* each = &node; each != nullptr; each = each->parent) {
    if (is_it(each)) return true;
  }
  return std::ranges::any_of(node.siblings, is_it);
}

class OrderGate final : public Gate {
 public:
  OrderGate(LearnedOrder order, Resolver& resolver, Builder& builder)
      : order_(std::move(order)),
        resolver_(resolver),
        times_(builder.times()),
        freshness_(builder.freshness()) {}

  // The walk of the next goals may come to the targets that were given up on.
  void start_afresh() override {
    expects_side_effects_ = true;
    for (auto& [key, target] : progress_.targets) target.is_given_up = false;
  }

  std::vector<Node*> note(const Node& node, Stage stage) override {
    const Name key = LearnedOrder::key_of(node);
    WalkProgress::Target& target = progress_.targets[key];
    target.stage = stage;
    if (stage == Stage::admitted) target.is_given_up = false;
    if (stage != Stage::done) return {};
    std::vector<Node*> woken = std::exchange(waiters_[key], {});
    if (!without_rule_.empty() && has(order_.writers(), key)) {
      append(woken, without_rule_);
      without_rule_.clear();
    }
    return woken;
  }

  void expect_latecomers() override { progress_.expects_latecomers = true; }

  Answer admit(Node& node) override {
    const Time first_time = freshness_.time_before(node);
    const bool may_get_rule = first_time == kMissing && may_get_rule_later(node, order_);
    const auto put_aside = [&] {
      // If the node does get a rule, the walk comes to that rule's prerequisites out of turn.
      if (may_get_rule) expect_latecomers();
      return Answer::wait;
    };
    if (must_wait(node)) return put_aside();
    notice_removal(node);
    // Serial make would only now have looked for the file and for its rule.
    if (may_get_rule) resolver_.search_again(node);
    if (may_get_rule || (order_.is_side_effect(node.name) && !node.is_double_colon_rule() &&
                         !node.has_double_colon_rules() && first_time != kNewest)) {
      times_.forget(node);
      freshness_.set_time_before(node, times_.of(node));
    }
    if (!may_get_rule) return Answer::pass;
    if (node.recipe == nullptr) {
      const bool would_fail = freshness_.time_before(node) == kMissing && !node.marks.target;
      return would_fail && must_wait_for_side_effects(node) ? put_aside() : Answer::pass;
    }
    note(node, Stage::begun);
    return Answer::start_over;
  }

  // Gives up on one target that others wait for, and returns those.
  std::vector<Node*> stop_waiting() override {
    std::erase_if(awaited_, [this](Name key) { return waiters_[key].empty(); });
    const auto has_not_begun = [this](Name key) { return progress_.of(key).stage < Stage::begun; };
    const auto absent = std::ranges::find_if(awaited_, has_not_begun);
    if (absent == awaited_.end() && !without_rule_.empty()) {
      expects_side_effects_ = false;
      return std::exchange(without_rule_, {});
    }
    if (awaited_.empty()) return {};
    // If all have begun, the makefiles have changed, and now state the opposite of some pair.
    const Name key = absent != awaited_.end() ? *absent : awaited_.front();
    progress_.targets[key].is_given_up = true;
    return std::exchange(waiters_[key], {});
  }

 private:
  bool must_wait(Node& node) {
    note(node, Stage::begun);
    const Name awaited = find_awaited(node, order_, progress_);
    if (!awaited) {
      note(node, Stage::admitted);
      return false;
    }
    if (waiters_[awaited].empty()) awaited_.push_back(awaited);
    waiters_[awaited].push_back(&node);
    return true;
  }

  /// For a missing file without a rule. Any recipe with side effects may bring that file or a
  /// source for it, so the node is given back after each.
  bool must_wait_for_side_effects(Node& node) {
    const auto may_write = [&](Name key) {
      return progress_.may_yet_run(key) && !is_own_or_above(node, key);
    };
    const std::vector<Name>& writers = order_.writers();
    if (!expects_side_effects_ || std::ranges::none_of(writers, may_write)) {
      return false;
    }
    note(node, Stage::begun);
    without_rule_.push_back(&node);
    return true;
  }

  // Serial make would have come to the node only after the targets that it waits for, and one of
  // those may be `clean`. A newer time does not count, since a prerequisite's recipe may be the
  // cause.
  void notice_removal(Node& node) {
    const bool is_behind_pair =
        order_.waits(LearnedOrder::key_of(node)) ||
        std::ranges::any_of(node.prerequisites, [this](const Prerequisite& prerequisite) {
          return behind_pair_.contains(*prerequisite.node);
        });
    if (is_behind_pair) behind_pair_.insert(node);
    const Time before = freshness_.time_before(node);
    // Of a target's double-colon rules, only the first finds the file as it was.
    if (!is_behind_pair || before == kMissing || before == kNewest ||
        (node.is_double_colon_rule() && node.rule_number() > 1)) {
      return;
    }
    const auto look_again = [this](Node& target) {
      const Time now = times_.on_disk(target.path);
      if (now >= times_.of(target)) return;
      times_.set(target, now);
      freshness_.set_time_before(target, now);
    };
    look_again(node);
    if (node.is_double_colon_rule()) look_again(*node.rule_of);
    for (Node* sibling : node.siblings) look_again(*sibling);
  }

  const LearnedOrder order_;
  Resolver& resolver_;
  FileTimes& times_;
  Freshness& freshness_;
  WalkProgress progress_;
  std::unordered_map<Name, std::vector<Node*>, NameHash> waiters_;
  std::vector<Name> awaited_;        // In the order of their first waiters.
  std::vector<Node*> without_rule_;  // They wait for any recipe with side effects.
  NodeSet behind_pair_;              // They, or something below them, have to wait for a target.
  bool expects_side_effects_ = true;
};

}  // namespace

LearnedOrder learned_order_of(Session& session) {
  const MakeSetup& setup = session.setup;
  if (setup.tree.state_folder.empty() || setup.is_reference_run) return {};
  return {session.evaluator.observer, setup.tree.state_folder, setup.invocation.directory};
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

WalkProgress::Target WalkProgress::of(Name key) const {
  const auto found = targets.find(key);
  return found != targets.end() ? found->second : Target();
}

bool WalkProgress::may_yet_run(Name key) const {
  const auto [stage, is_given_up] = of(key);
  return stage != Gate::Stage::done && !is_given_up &&
         (stage != Gate::Stage::unseen || expects_latecomers);
}

Name find_awaited(const Node& node, const LearnedOrder& order, const WalkProgress& progress) {
  Name awaited;
  const auto look_back = [&](Name key, const LearnedOrder::Pair& /*pair*/) {
    if (!progress.may_yet_run(key)) return progress.of(key).stage != Gate::Stage::done;
    if (!is_own_or_above(node, key)) awaited = key;
    return false;
  };
  // Other goals may come to a pair the other way round. Its recipes must still not overlap.
  const auto look_ahead = [&](Name key, const LearnedOrder::Pair& /*pair*/) {
    const auto [stage, is_given_up] = progress.of(key);
    if (stage != Gate::Stage::admitted || is_given_up) return true;
    if (!is_own_or_above(node, key)) awaited = key;
    return false;
  };
  std::vector<const Node*> targets(node.siblings.begin(), node.siblings.end());
  targets.push_back(&node);
  for (const Node* target : targets) {
    const Name key = LearnedOrder::key_of(*target);
    order.walk(key, Direction::earlier, look_back);
    if (!awaited) order.walk(key, Direction::later, look_ahead);
  }
  return awaited;
}

void OrderKeeper::session_prepared(Session& session) {
  LearnedOrder order = learned_order_of(session);
  if (order.empty()) return;
  Builder& builder = session.builder();
  builder.set_gate(std::make_unique<OrderGate>(std::move(order), session.resolver, builder));
}

}  // namespace mk2ninja

#include "mk2ninja/exec/builder.h"

#include "mk2ninja/base/scoped.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

/// Two runs of `ar` on one archive would lose a member, and under Ninja nobody has asked for `-j`.
bool waits_for_earlier_ones(const Prerequisite& prerequisite) {
  return prerequisite.waits || as_archive_member(prerequisite.node->name.text());
}

}  // namespace

Shuffler::Shuffler(const Evaluator& evaluator)
    : mode_(evaluator.options.shuffle),
      modes_(evaluator.database.modes),
      random_(static_cast<std::uint32_t>(parse_integer(mode_).value_or(1))) {}

template <typename T>
void Shuffler::shuffle(std::vector<T>& items) {
  if (mode_ == "reverse") {
    std::ranges::reverse(items);
  } else {
    std::shuffle(items.begin(), items.end(), random_);
  }
}

std::vector<Prerequisite> Shuffler::prerequisites_of(const Node& node) {
  const auto waits = [](const Prerequisite& prerequisite) { return prerequisite.waits; };
  if (keeps_order() || std::ranges::any_of(node.prerequisites, waits)) return {};
  std::vector<Prerequisite> prerequisites = node.prerequisites;
  shuffle(prerequisites);
  return prerequisites;
}

void Shuffler::shuffle_goals(std::vector<Node*>& goals) {
  if (!keeps_order() && (mode_ == "reverse" || parse_integer(mode_))) shuffle(goals);
}

void Builder::assume_times(bool with_new_files) {
  const auto node_named = [this](const std::string& name) -> Node& {
    return resolver_.graph().node(Name(without_dot_slash(name)));
  };
  for (const std::string& name : evaluator_.options.old_files) {
    Node& node = node_named(name);
    assume_done(node);
    times_.set(node, kOldest);
  }
  if (!with_new_files) return;
  for (const std::string& name : evaluator_.options.new_files) {
    Node& node = node_named(name);
    node.advance_to(Node::Stage::located);
    node.marks.mentioned = true;
    times_.set(node, kNewest);
  }
}

void Builder::assume_done(Node& node) {
  node.advance_to(Node::Stage::resolved);
  states_[node].phase = Phase::done;
}

Outcome Builder::update(std::span<Goal> goals) {
  gate_->start_afresh();
  if (shuffler_.is_on()) gate_->expect_latecomers();
  for (Goal& goal : goals) {
    if (is_stopped()) break;

    goal.node = &resolver_.reach(*goal.node, nullptr);
    require(*goal.node, {}, goal);
    run_ready_nodes();
    report_if_idle(goal);
  }
  // Thousands of makefiles may be goals, and none of them reports.
  const bool any_reports =
      std::ranges::any_of(goals, [](const Goal& goal) { return goal.reports_idleness; });
  while (!is_stopped()) {
    if (!start_longest_chain()) {
      if (jobs().running() == 0 && !resume(gate_->stop_waiting())) break;
      jobs().wait_for_one();
    }
    run_ready_nodes();
    if (!any_reports) continue;
    for (Goal& goal : goals) report_if_idle(goal);
  }
  if (is_stopped()) jobs().wait_for_all_after_error();
  jobs().check_signals();
  return outcome_of(goals);
}

Outcome Builder::outcome_of(std::span<const Goal> goals) {
  Outcome worst = Outcome::success;
  for (const Goal& goal : goals) {
    if (!goal.is_optional()) worst = std::max(worst, outcome_of(*goal.node));
  }
  if (worst != Outcome::success || !is_stopped()) return worst;
  // The build stopped before the failure had come up to any goal.
  const bool only_asked = !goals.empty() && goals.front().pretence.question;
  return only_asked ? Outcome::out_of_date : Outcome::failure;
}

void Builder::report_if_idle(Goal& goal) {
  if (!goal.reports_idleness || !is_done(*goal.node)) return;
  goal.reports_idleness = false;
  if (outcome_of(*goal.node) == Outcome::success && !goal.pretence.question &&
      !is_silent_run(evaluator_)) {
    report_idle_goal(goal, context_.console);
  }
}

// Takes the node as far as it can go now. If that is not far enough, the waiter waits for it.
void Builder::require(Node& node, Waiter waiter, Goal& goal) {
  State& state = states_[node];
  const bool wakes = state.phase == Phase::dormant && waiter.need > state.need;
  state.need = std::max(state.need, waiter.need);
  if (state.phase == Phase::unvisited || wakes) {
    state.goal = &goal;
    advance(node);
  } else if (state.failed_quietly && !goal.is_optional()) {
    complain(node, waiter.node, goal);
  }
  if (waiter.node == nullptr) return;
  if (!state.meets(waiter.need)) {
    state.waiters.push_back(waiter);
    ++states_[*waiter.node].pending;
  } else if (waiter.compares_times) {
    freshness_.note_input(*waiter.node, node);
  }
}

// Takes the node through its phases, until it is done or has to wait.
void Builder::advance(Node& node) {
  State& state = states_[node];
  const ScopedValue on_stack(state.on_stack, true);
  const ScopedValue depth(depth_, depth_ + 1);
  check_depth(node, depth_);
  if (state.phase == Phase::unvisited) begin(node);
  if (state.phase == Phase::gathering) {
    if (!gather(node) || !check_prerequisites(node)) return;
    state.phase = Phase::dormant;
    if (state.need == Need::time) {
      gate_->note(node, Gate::Stage::resting);
      return wake_waiters(node);
    }
  }
  if (state.phase == Phase::dormant) {
    if (!passes_gate(node)) return;
    tell(TargetEvent::ready, node);
    state.reason = freshness_.why_out_of_date(node, *state.goal);
    if (!state.reason && node.recipe != nullptr) {
      context_.events.tell(&BuildListener::found_up_to_date, node, state.reason);
    }
    if (!state.reason) {
      tell(TargetEvent::up_to_date, node);
      return finish(node, Outcome::success);
    }
    state.phase = Phase::preparing;
    state.cursor = 0;
  }
  if (state.phase == Phase::preparing && start_prerequisites(node) && check_prerequisites(node)) {
    remake(node);
  }
}

void Builder::begin(Node& node) {
  State& state = states_[node];
  state.phase = Phase::gathering;
  state.visit = ++visits_;
  gate_->note(node, Gate::Stage::begun);
  // Each double-colon rule is judged by the time that the file had before the first one ran.
  if (node.is_double_colon_rule()) times_.set(node, freshness_.time_before(node.target()));
  const Time time = times_.of(node);
  freshness_.set_time_before(node, time);
  tell(TargetEvent::considered, node);
  if (time == kMissing && !node.has_double_colon_rules()) tell(TargetEvent::missing, node);
}

// Starts the node's own prerequisites, and then those of its siblings, which share its recipe.
// Returns whether all are ready.
bool Builder::gather(Node& node) {
  const State& state = states_[node];
  const bool ready = start_prerequisites(node);
  if (node.siblings.empty() || state.phase != Phase::gathering ||
      state.cursor != node.prerequisites.size()) {
    return ready;
  }
  resolver_.add_prerequisites_of_siblings(node);
  return start_prerequisites(node);
}

// While the node is gathering this starts all prerequisites, and while it is preparing only the
// intermediate files. Returns whether all are ready. Otherwise the node comes back through the
// ready queue.
bool Builder::start_prerequisites(Node& node) {
  State& state = states_[node];
  const bool is_preparing = state.phase == Phase::preparing;
  const auto may_go_on = [&] { return !state.has_started() && !is_stopped(); };
  std::vector<Prerequisite> shuffled = shuffler_.prerequisites_of(node);
  std::vector<Prerequisite>& prerequisites = shuffled.empty() ? node.prerequisites : shuffled;
  // While we are here, a job that ends must not put the node in the queue.
  ++state.pending;
  for (; state.cursor < node.prerequisites.size() && may_go_on(); ++state.cursor) {
    Prerequisite& prerequisite = prerequisites[state.cursor];
    if (state.pending > 1 && waits_for_earlier_ones(prerequisite)) {
      gate_->expect_latecomers();
      break;
    }
    Node& needed = reach_prerequisite(node, prerequisite);
    if (is_preparing && !needed.is_made_on_demand()) continue;
    if (closes_cycle(node, needed)) {
      context_.console.warn(concat("Circular ", node.name.text(), " <- ", needed.name.text(),
                                   " dependency dropped."));
      prerequisite.node = nullptr;
      continue;
    }
    require(needed,
            {.node = &node,
             .need = needed.is_made_on_demand() && !is_preparing ? Need::time : Need::file,
             .compares_times = !prerequisite.order_only && !node.has_double_colon_rules()},
            *state.goal);
    // Make gives up on an optional makefile at the first failure, and skips the other
    // prerequisites.
    if (state.goal->is_optional() && outcome_of(needed) == Outcome::failure) {
      state.cursor = static_cast<std::uint32_t>(node.prerequisites.size() - 1);
    }
  }
  if (!shuffled.empty()) drop_missing_from(shuffled, node);
  state.cursor -= static_cast<std::uint32_t>(
      std::erase_if(node.prerequisites,
                    [](const Prerequisite& prerequisite) { return prerequisite.node == nullptr; }));
  return --state.pending == 0 && may_go_on();
}

Node& Builder::reach_prerequisite(Node& node, Prerequisite& prerequisite) {
  Node& needed = resolver_.reach(*prerequisite.node, &node);
  prerequisite.node = &needed;
  // An intermediate file that is there already is like any other.
  if (needed.is_made_on_demand() && states_[needed].phase == Phase::unvisited &&
      times_.of(needed) != kMissing) {
    needed.marks.intermediate = false;
  }
  return needed;
}

// The node's own prerequisites keep their order, which `$^` shows, but lose those that closed a
// cycle.
void Builder::drop_missing_from(const std::vector<Prerequisite>& shuffled, Node& node) {
  for (Prerequisite& prerequisite : node.prerequisites) {
    Node* reached = &resolver_.reach(*prerequisite.node, &node);
    const bool kept = std::ranges::any_of(
        shuffled, [reached](const Prerequisite& each) { return each.node == reached; });
    prerequisite.node = kept ? reached : nullptr;
  }
}

bool Builder::closes_cycle(const Node& node, const Node& needed) {
  const State& state = states_[needed];
  if (state.on_stack) return true;
  if (!resuming_ || (state.phase != Phase::gathering && state.phase != Phase::preparing)) {
    return false;
  }
  // The nodes that wait for a resumed node are no longer on the stack, so follow the waiters up.
  std::vector<const Node*> open;
  for (const Node* each = &node; each != nullptr && states_[*each].on_stack; each = each->parent) {
    open.push_back(each);
  }
  std::unordered_set<const Node*> seen;
  while (!open.empty()) {
    const Node* each = open.back();
    open.pop_back();
    if (each == &needed) return true;
    for (const Waiter& waiter : states_[*each].waiters) {
      if (seen.insert(waiter.node).second) open.push_back(waiter.node);
    }
  }
  return false;
}

// Returns false, and finishes the node, if a prerequisite could not be made.
bool Builder::check_prerequisites(Node& node) {
  Outcome worst = Outcome::success;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    worst = std::max(worst, outcome_of(*prerequisite.node));
  }
  if (worst == Outcome::success) return true;
  const Goal& goal = *states_[node].goal;
  if (&node == goal.node && evaluator_.options.keep_going.is_on() && !goal.pretence.just_print &&
      !goal.pretence.question && goal.makefile == nullptr) {
    context_.console.warn(concat("Target '", node.name.text(), "' not remade because of errors."));
  }
  finish(node, worst);
  return false;
}

// Returns false if the node comes back through the ready queue.
bool Builder::passes_gate(Node& node) {
  const Gate::Answer answer = gate_->admit(node);
  if (answer == Gate::Answer::start_over) {
    states_[node].phase = Phase::gathering;
    states_[node].cursor = 0;
    resume({&node});
  }
  return answer == Gate::Answer::pass;
}

void Builder::remake(Node& node) {
  if (!node.has_double_colon_rules()) tell(TargetEvent::out_of_date, node);
  states_[node].phase = Phase::running;
  if (node.path != node.name) {
    // A file that directory search found is remade here, not there.
    node.path = node.name;
    times_.forget(node);
  }
  if (node.recipe == nullptr) return remake_without_recipe(node);
  Goal& goal = *states_[node].goal;
  for (Node* sibling : node.siblings) {
    State& state = states_[*sibling];
    if (state.phase == Phase::running) continue;
    if (state.phase == Phase::unvisited) {
      freshness_.set_time_before(*sibling, times_.on_disk(sibling->name));
    }
    if (state.goal == nullptr) state.goal = &goal;
    state.phase = Phase::running;
    gate_->note(*sibling, Gate::Stage::admitted);
    sibling->advance_to(Node::Stage::located);
  }
  if (may_put_off(node)) return newly_due_.push_back(&node);
  remaker_.start(node, goal, states_[node].reason);
  while (is_serial() && jobs().running() > 0) jobs().wait_for_one();
}

// Any order that comes of this is one that make may have with enough job slots.
bool Builder::may_put_off(const Node& node) {
  return estimate_ && !is_serial() && !context_.slots.is_serial() && !shuffler_.is_on() &&
         !states_[node].goal->pretence.any() && !trim(node.recipe->text).empty();
}

Time Builder::longest_chain_from(const Node& node) {
  LargeStack::check_room();
  State& state = states_[node];
  if (state.chain) return *state.chain;
  state.chain = 0;
  Time after = 0;
  const auto follow = [&](const Node* target) {
    for (const Waiter& waiter : states_[*target].waiters) {
      after = std::max(after, longest_chain_from(*waiter.node));
    }
  };
  follow(&node);
  std::ranges::for_each(node.siblings, follow);
  return *(state.chain = after + (node.recipe != nullptr ? estimate_(node) : 0));
}

// Returns false if no recipe has been put off. The choice is made once there is a slot, since the
// job that has left it may have made a longer chain due.
bool Builder::start_longest_chain() {
  if (newly_due_.empty() && due_.empty()) return false;
  jobs().wait_for_free_slot();
  run_ready_nodes();
  if (is_stopped()) return true;
  for (Node* node : std::exchange(newly_due_, {})) {
    due_.emplace(longest_chain_from(*node), -std::int64_t{states_[*node].visit}, node);
  }
  Node& node = *std::get<Node*>(due_.top());
  due_.pop();
  remaker_.start(node, *states_[node].goal, states_[node].reason);
  context_.slots.release(jobs().running());  // The recipe may have come to nothing.
  return true;
}

void Builder::remake_without_recipe(Node& node) {
  if (node.has_double_colon_rules()) {
    Time newest = kMissing;
    for (const Prerequisite& prerequisite : node.prerequisites) {
      newest = std::max(newest, times_.of(*prerequisite.node));
    }
    times_.set(node, newest);
  } else if (!node.marks.target) {
    if (Goal& goal = *states_[node].goal; !goal.is_optional()) complain(node, node.parent, goal);
    return finish(node, Outcome::failure);
  }
  freshness_.note_remade(node);
  tell(TargetEvent::remade, node);
  finish(node, Outcome::success);
}

void Builder::target_remade(Node& target, const Node& node, Outcome outcome) {
  const bool is_sibling = &target != &node;
  if (!is_sibling && outcome == Outcome::success) tell(TargetEvent::remade, target);
  // A sibling fails with the goal that ran the recipe, not with its own.
  finish(target, outcome, *states_[node].goal);
  if (is_sibling) states_[target].failed_quietly = false;
}

// Says that the node cannot be made. If that is because of a prerequisite of which nothing has been
// said yet, the complaint is about that one.
void Builder::complain(Node& node, const Node* parent, Goal& goal) {
  states_[node].failed_quietly = false;
  for (const Prerequisite& prerequisite : node.prerequisites) {
    if (states_[*prerequisite.node].failed_quietly) {
      return complain(*prerequisite.node, &node, goal);
    }
  }
  blame_makefile(goal, context_.console);
  tell(TargetEvent::lacks_rule, node);
  report_missing_rule(node, parent, context_.console, evaluator_);
}

void Builder::finish(Node& node, Outcome outcome, const Goal& goal) {
  State& state = states_[node];
  state.phase = Phase::done;
  state.outcome = outcome;
  if (outcome != Outcome::success) {
    state.failed_quietly = goal.is_optional();
    if (!state.failed_quietly && !evaluator_.options.keep_going.is_on()) jobs().stop();
  }
  resume(gate_->note(node, Gate::Stage::done));
  wake_waiters(node);
}

void Builder::wake_waiters(Node& node) {
  State& state = states_[node];
  std::erase_if(state.waiters, [&](const Waiter& waiter) {
    if (!state.meets(waiter.need)) return false;
    if (waiter.compares_times) freshness_.note_input(*waiter.node, node);
    State& waiting = states_[*waiter.node];
    if (--waiting.pending == 0) ready_.emplace(waiting.visit, waiter.node);
    return true;
  });
}

// Puts the nodes in the ready queue. Returns whether there are any.
bool Builder::resume(const std::vector<Node*>& nodes) {
  for (Node* node : nodes) ready_.emplace(states_[*node].visit, node);
  return !nodes.empty();
}

void Builder::run_ready_nodes() {
  const ScopedValue resuming(resuming_, true);
  while (!ready_.empty() && !is_stopped()) {
    Node& node = *ready_.top().second;
    ready_.pop();
    advance(node);
  }
}

}  // namespace mk2ninja

#include "mk2ninja/exec/builder.h"

#include <unordered_set>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/scoped.h"

namespace mk2ninja {

namespace {

/// Whether a recipe that has not ended yet may bring the node's file, or a source for it. A target
/// that the makefile leaves without a recipe stays so, unless an audit has seen otherwise.
bool may_get_rule_later(const Node& node, const LearnedOrder& order) {
  if (node.recipe != nullptr || node.marks.phony || node.has_double_colon_rules() ||
      node.is_double_colon_rule() || node.is_stored()) {
    return false;
  }
  bool is_in_a_pair = false;
  order.walk(node.name, LearnedOrder::Direction::earlier, [&](Name /*first*/, auto& /*pair*/) {
    is_in_a_pair = true;
    return false;
  });
  return is_in_a_pair || !node.marks.target;
}

}  // namespace

Builder::Builder(Runtime& runtime, Evaluator& evaluator, Resolver& resolver,
                 const LearnedOrder& order)
    : runtime_(runtime),
      console_(runtime.console),
      evaluator_(evaluator),
      resolver_(resolver),
      order_(order),
      times_(runtime, evaluator),
      runner_(runtime, evaluator, times_, *this),
      debug_(debug_topics(evaluator.options)),
      random_(static_cast<std::uint32_t>(parse_integer(evaluator.options.shuffle).value_or(1))) {}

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
  turns_.start_afresh();
  if (!evaluator_.options.shuffle.empty()) turns_.expect_latecomers();
  for (Goal& goal : goals) {
    if (runner_.is_stopped()) break;
    const bool quiet = goal.makefile != nullptr && !debug_.makefiles;
    const ScopedValue debug(debug_.basic, debug_.basic && !quiet);
    goal.node = &resolver_.reach(*goal.node, nullptr);
    require(*goal.node, {}, goal);
    run_ready_nodes();
    report_finished_goals({&goal, 1});
  }
  while (!runner_.is_stopped() && (runner_.running() > 0 || resume(turns_.stop_waiting()))) {
    runner_.wait_for_one();
    run_ready_nodes();
    if (goals.front().reports_idleness) report_finished_goals(goals);
  }
  if (runner_.is_stopped()) runner_.wait_for_all_after_error();
  runner_.check_signals();
  Outcome worst = Outcome::success;
  for (const Goal& goal : goals) {
    if (!goal.is_optional()) worst = std::max(worst, outcome_of(*goal.node));
  }
  const bool only_asked = !goals.empty() && goals.front().pretence.question;
  return runner_.is_stopped() && worst == Outcome::success
             ? (only_asked ? Outcome::out_of_date : Outcome::failure)
             : worst;
}

void Builder::run_ready_nodes() {
  const ScopedValue resuming(resuming_, true);
  while (!ready_.empty() && !runner_.is_stopped()) {
    Node& node = *ready_.top().second;
    ready_.pop();
    advance(node);
  }
}

void Builder::report_finished_goals(std::span<Goal> goals) {
  const bool silent = evaluator_.options.silent.is_on() || evaluator_.database.modes.silent;
  for (Goal& goal : goals) {
    if (goal.reported || !is_done(*goal.node)) continue;
    goal.reported = true;
    if (!goal.reports_idleness || goal.ran_commands || goal.pretence.question || silent ||
        outcome_of(*goal.node) != Outcome::success) {
      continue;
    }
    const Node& node =
        goal.node->has_double_colon_rules() ? *goal.node->links.front().node : *goal.node;
    console_.message(node.marks.phony || node.recipe == nullptr
                         ? concat("Nothing to be done for '", node.path.text(), "'.")
                         : concat("'", node.path.text(), "' is up to date."));
  }
}

void Builder::require(Node& node, Waiter waiter, Goal& goal) {
  State& state = states_[node];
  const bool wanted = waiter.until_done;
  const bool wakes = wanted && !std::exchange(state.wanted, state.wanted || wanted) &&
                     state.phase == Phase::dormant;
  if (state.phase == Phase::unvisited || wakes) {
    state.goal = &goal;
    advance(node);
  } else if (state.failed_quietly && !goal.is_optional()) {
    complain(node, waiter.node, goal);
  }
  const bool settled = state.phase == Phase::done || (!wanted && state.phase == Phase::dormant);
  if (waiter.node == nullptr) return;
  if (settled) return hand_time_to(waiter, node);
  state.waiters.push_back(waiter);
  ++states_[*waiter.node].pending;
}

// The time counts as it is at this moment. A recipe that runs later, for another target of the same
// pattern rule, changes nothing for those who have been here.
void Builder::hand_time_to(const Waiter& waiter, const Node& input) {
  if (!waiter.compares_times) return;
  if (waiter.node->is_made_on_demand()) runtime_.reuse.journal.note_compared(input.path);
  Time& newest = states_[*waiter.node].newest_input;
  newest = std::max(newest, time_as_input(input));
}

void Builder::advance(Node& node) {
  State& state = states_[node];
  const ScopedValue on_stack(state.on_stack, true);
  const ScopedValue depth(depth_, depth_ + 1);
  check_depth(node, depth_);
  if (state.phase == Phase::unvisited) begin(node);
  if (state.phase == Phase::gathering) {
    bool ready = start_prerequisites(node, false);
    if (!node.siblings.empty() && state.phase == Phase::gathering &&
        state.cursor == node.links.size()) {
      resolver_.add_links_of_siblings(node);
      ready = start_prerequisites(node, false);
    }
    if (!ready || !judge_prerequisites(node)) return;
    state.phase = Phase::dormant;
    if (!state.wanted) {
      turns_.note(node, Turns::Stage::resting);
      return wake_waiters(node);
    }
  }
  if (state.phase == Phase::dormant) {
    if (!order_.empty() && !takes_turn(node)) return;
    runtime_.audit.judge(node);
    if (!is_out_of_date(node)) {
      if (debug_.verbose) explain(node, "No need to remake target '", "'.");
      if (!runtime_.tree.compile_database.empty()) record_idle_compiles(node);
      return finish(node, Outcome::success);
    }
    state.phase = Phase::preparing;
    state.cursor = 0;
  }
  if (state.phase == Phase::preparing && start_prerequisites(node, true) &&
      judge_prerequisites(node)) {
    remake(node);
  }
}

void Builder::begin(Node& node) {
  State& state = states_[node];
  state.phase = Phase::gathering;
  state.order = ++visits_;
  turns_.note(node, Turns::Stage::begun);
  // Each double-colon rule is judged by the time that the file had before the first one ran.
  if (node.is_double_colon_rule()) times_.set(node, states_[*node.rule_of].time_before);
  state.time_before = times_.of(node);
  if (debug_.verbose) explain(node, "Considering target file '", "'.");
  if (state.time_before == kMissing && !node.has_double_colon_rules()) {
    explain(node, " File '", "' does not exist.");
  }
}

// Returns false if the node comes back through the ready queue.
bool Builder::takes_turn(Node& node) {
  State& state = states_[node];
  const bool may_get_rule = state.time_before == kMissing && may_get_rule_later(node, order_);
  // What its rule needs will be seen only then.
  const auto put_aside = [&] {
    if (may_get_rule) turns_.expect_latecomers();
    return false;
  };
  if (turns_.must_wait(node)) return put_aside();
  // Serial make would only now have looked for the file and for its rule.
  if (may_get_rule) resolver_.search_again(node);
  if (may_get_rule || (order_.is_side_effect(node.name) && !node.is_double_colon_rule() &&
                       !node.has_double_colon_rules() && state.time_before != kNewest)) {
    times_.forget(node);
    state.time_before = times_.of(node);
  }
  if (!may_get_rule) return true;
  if (node.recipe == nullptr) {
    const bool would_fail = state.time_before == kMissing && !node.marks.target;
    return would_fail && turns_.must_wait_for_side_effects(node) ? put_aside() : true;
  }
  state.phase = Phase::gathering;
  state.cursor = 0;
  turns_.note(node, Turns::Stage::begun);
  return !resume({&node});
}

// Returns whether there are any.
bool Builder::resume(const std::vector<Node*>& nodes) {
  for (Node* node : nodes) ready_.emplace(states_[*node].order, node);
  return !nodes.empty();
}

// Returns whether all are ready. Otherwise the node comes back through the ready queue.
bool Builder::start_prerequisites(Node& node, bool intermediates) {
  State& state = states_[node];
  std::vector<Link> shuffled;
  if (!evaluator_.options.shuffle.empty()) shuffle(shuffled = node.links);
  const bool in_order = shuffled.empty();
  // While we are here, a job that ends must not put the node in the queue.
  ++state.pending;
  for (;
       state.cursor < node.links.size() && state.phase <= Phase::preparing && !runner_.is_stopped();
       ++state.cursor) {
    Link& link = in_order ? node.links[state.cursor] : shuffled[state.cursor];
    if (link.waits && state.pending > 1) {
      turns_.expect_latecomers();
      break;
    }
    Node& prerequisite = resolver_.reach(*link.node, &node);
    link.node = &prerequisite;
    // An intermediate file that is there already is like any other.
    if (prerequisite.is_made_on_demand() && states_[prerequisite].phase == Phase::unvisited &&
        times_.of(prerequisite) != kMissing) {
      prerequisite.marks.intermediate = false;
    }
    if (intermediates && !prerequisite.is_made_on_demand()) continue;
    if (closes_cycle(node, prerequisite)) {
      console_.warn(concat("Circular ", node.name.text(), " <- ", prerequisite.name.text(),
                           " dependency dropped."));
      link.node = nullptr;
      continue;
    }
    require(prerequisite,
            {.node = &node,
             .until_done = intermediates || !prerequisite.is_made_on_demand(),
             .compares_times = !link.order_only && !node.has_double_colon_rules()},
            *state.goal);
    if (state.goal->is_optional() && outcome_of(prerequisite) == Outcome::failure) {
      state.cursor = static_cast<std::uint32_t>(node.links.size() - 1);
    }
  }
  if (!in_order) {
    for (Link& link : node.links) {
      Node* reached = &resolver_.reach(*link.node, &node);
      const bool kept = std::any_of(shuffled.begin(), shuffled.end(),
                                    [reached](const Link& each) { return each.node == reached; });
      link.node = kept ? reached : nullptr;
    }
  }
  state.cursor -= static_cast<std::uint32_t>(
      std::erase_if(node.links, [](const Link& link) { return link.node == nullptr; }));
  return --state.pending == 0 && state.phase <= Phase::preparing && !runner_.is_stopped();
}

void Builder::shuffle(std::vector<Link>& links) {
  const std::string& mode = evaluator_.options.shuffle;
  const bool has_order =
      std::any_of(links.begin(), links.end(), [](const Link& link) { return link.waits; });
  if (has_order || evaluator_.database.modes.not_parallel || mode == "identity") {
    links.clear();
  } else if (mode == "reverse") {
    std::reverse(links.begin(), links.end());
  } else {
    std::shuffle(links.begin(), links.end(), random_);
  }
}

bool Builder::closes_cycle(const Node& node, const Node& prerequisite) {
  const State& state = states_[prerequisite];
  if (state.on_stack) return true;
  if (!resuming_ || (state.phase != Phase::gathering && state.phase != Phase::preparing)) {
    return false;
  }
  // Those who wait for a resumed node are no longer on the stack.
  std::vector<const Node*> open;
  for (const Node* each = &node; each != nullptr && states_[*each].on_stack; each = each->parent) {
    open.push_back(each);
  }
  std::unordered_set<const Node*> seen;
  while (!open.empty()) {
    const Node* each = open.back();
    open.pop_back();
    if (each == &prerequisite) return true;
    for (const Waiter& waiter : states_[*each].waiters) {
      if (seen.insert(waiter.node).second) open.push_back(waiter.node);
    }
  }
  return false;
}

// Returns false, and finishes the node, if a prerequisite could not be made.
bool Builder::judge_prerequisites(Node& node) {
  Outcome worst = Outcome::success;
  for (const Link& link : node.links) worst = std::max(worst, outcome_of(*link.node));
  if (worst == Outcome::success) return true;
  const Goal& goal = *states_[node].goal;
  if (&node == goal.node && evaluator_.options.keep_going.is_on() && !goal.pretence.just_print &&
      !goal.pretence.question && goal.makefile == nullptr) {
    console_.warn(concat("Target '", node.name.text(), "' not remade because of errors."));
  }
  finish(node, worst);
  return false;
}

Time Builder::time_as_input(const Node& node) {
  const Time time = times_.of(node);
  // An intermediate file stands for its own prerequisites, and may be missing.
  if (node.is_made_on_demand()) return std::max(time, states_[node].newest_input);
  return time == kMissing ? kNewest : time;
}

Time Builder::time_as_target(const Node& node) {
  const Time time = times_.of(node);
  const bool in_whole_seconds = node.marks.low_resolution || (node.name.text().ends_with(')') &&
                                                              as_archive_member(node.name.text()));
  if (!in_whole_seconds || time <= kOldest || time == kNewest) return time;
  if (time % kSecond != 0) {
    console_.warn(concat("*** Warning: .LOW_RESOLUTION_TIME file '", node.name.text(),
                         "' has a high resolution time stamp"));
  }
  return time - time % kSecond + kSecond - 1;
}

bool Builder::is_out_of_date(Node& node) {
  const State& state = states_[node];
  const auto has_changed = [this](const Link& link) {
    return !link.order_only && was_remade(*link.node);
  };
  if (node.has_double_colon_rules())
    return std::any_of(node.links.begin(), node.links.end(), has_changed);
  Time time = time_as_target(node);
  if (node.is_grouped()) {
    for (const Node* sibling : node.siblings) time = std::min(time, times_.of(*sibling));
  }
  if (time != kMissing && state.newest_input > kOldest && state.newest_input != kNewest) {
    note_comparison(node);
  }
  if (time == kMissing || (node.is_double_colon_rule() && node.links.empty())) return true;
  if (node.recipe != nullptr) return state.goal->always_make || state.newest_input > time;
  return state.newest_input > time &&
         std::any_of(node.links.begin(), node.links.end(), has_changed);
}

void Builder::note_comparison(const Node& node) {
  Journal& journal = runtime_.reuse.journal;
  if (!journal.wants_facts()) return;
  journal.note_compared(node.path);
  for (const Node* sibling : node.siblings) journal.note_compared(sibling->path);
  for (const Link& link : node.links) {
    if (!link.order_only) journal.note_compared(link.node->path);
  }
}

void Builder::finish(Node& node, Outcome outcome) {
  State& state = states_[node];
  state.phase = Phase::done;
  state.outcome = outcome;
  if (outcome != Outcome::success) {
    state.failed_quietly = state.goal->is_optional();
    if (!state.failed_quietly && !evaluator_.options.keep_going.is_on()) runner_.stop();
  }
  resume(turns_.note(node, Turns::Stage::done));
  wake_waiters(node);
}

void Builder::wake_waiters(Node& node) {
  State& state = states_[node];
  std::erase_if(state.waiters, [&](const Waiter& waiter) {
    if (waiter.until_done && state.phase != Phase::done) return false;
    hand_time_to(waiter, node);
    State& waiting = states_[*waiter.node];
    if (--waiting.pending == 0) ready_.emplace(waiting.order, waiter.node);
    return true;
  });
}

void Builder::explain(const Node& node, std::string_view before, std::string_view after) const {
  if (debug_.basic) {
    console_.print(concat(std::string(depth_ > 0 ? 2 * (depth_ - 1) : 0, ' '), before,
                          node.name.text(), after));
  }
}

}  // namespace mk2ninja

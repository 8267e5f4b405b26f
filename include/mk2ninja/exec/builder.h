#pragma once

#include <cstdint>
#include <functional>
#include <queue>
#include <random>
#include <span>
#include <utility>
#include <vector>

#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/exec/remaker.h"

namespace mk2ninja {

/// `--shuffle`: takes goals and prerequisites in another order than the makefile's.
class Shuffler {
 public:
  explicit Shuffler(const Evaluator& evaluator);

  bool is_on() const { return !mode_.empty(); }
  /// The node's prerequisites in their new order. Empty if they keep the old one.
  std::vector<Prerequisite> prerequisites_of(const Node& node);
  void shuffle_goals(std::vector<Node*>& goals);

 private:
  bool keeps_order() const { return !is_on() || mode_ == "identity" || modes_.not_parallel; }
  template <typename T>
  void shuffle(std::vector<T>& items);

  const std::string& mode_;  // "identity", "reverse" or a seed.
  const Modes& modes_;
  std::minstd_rand random_;
};

/// Holds targets back, for an order that the makefiles do not state. This one lets all pass.
class Gate {
 public:
  /// How far the builder has come with a target.
  enum class Stage : std::uint8_t {
    unseen,
    resting,  ///< An intermediate file that may never be needed.
    begun,
    admitted,  ///< It has passed the gate, and its recipe may be running.
    done,
  };
  enum class Answer : std::uint8_t {
    pass,
    wait,        ///< `note` or `stop_waiting` gives the node back, to ask again.
    start_over,  ///< The node has a rule now, whose prerequisites come first.
  };

  virtual ~Gate() = default;
  /// Comes before the next goals.
  virtual void start_afresh() {}
  /// If the stage is `done`, returns the nodes that have waited for this one.
  virtual std::vector<Node*> note(const Node& /*node*/, Stage /*stage*/) { return {}; }
  /// From now on, the walk may come to targets in another order than serial make does.
  virtual void expect_latecomers() {}
  /// Comes when the node's prerequisites are done, before its freshness is checked.
  virtual Answer admit(Node& /*node*/) { return Answer::pass; }
  /// Comes when nothing runs and nothing is ready. The result is empty only if no node waits.
  virtual std::vector<Node*> stop_waiting() { return {}; }
};

/// Walks the graph depth first, as make does, and decides when each target is checked and remade. A
/// target that has to wait for running jobs is put aside, and taken up again when the last of them
/// ends. `Freshness` does the checking, and `Remaker` carries out the recipes.
class Builder {
 public:
  Builder(const BuildContext& context, MakeSetup& setup, Evaluator& evaluator, Resolver& resolver)
      : context_(context), setup_(setup), evaluator_(evaluator), resolver_(resolver) {}

  void set_gate(std::unique_ptr<Gate> gate) { gate_ = std::move(gate); }

  /// `--longest-first`: a recipe that is due waits until the walk can go no further, and the one
  /// with the longest chain of recipes from it to a goal starts first.
  using Estimate = std::function<Time(const Node&)>;
  void start_longest_first(Estimate estimate) { estimate_ = std::move(estimate); }

  /// Applies -o, and -W if `with_new_files`.
  void assume_times(bool with_new_files);
  /// Another process has brought this target up to date.
  void assume_done(Node& node);
  /// The worst outcome among the goals that are not optional. The goals must outlive the builder.
  Outcome update(std::span<Goal> goals);
  void remove_intermediates() {
    remaker_.intermediates().remove(Intermediates::Occasion::end_of_build);
  }
  /// Call after an error has been reported.
  void wait_for_jobs() { jobs().wait_for_all_after_error(); }

  bool is_done(const Node& node) { return states_[node].phase == Phase::done; }
  bool was_remade(const Node& node) const { return freshness_.was_remade(node); }
  bool is_stopped() const { return remaker_.jobs().is_stopped(); }
  Outcome outcome_of(const Node& node) { return states_[node].outcome; }
  FileTimes& times() { return times_; }
  Freshness& freshness() { return freshness_; }

 private:
  enum class Phase : std::uint8_t {
    unvisited,
    gathering,  ///< Its prerequisites are being updated, apart from intermediate files.
    dormant,    ///< An intermediate file that nobody has had to ask for yet.
    preparing,  ///< It is out of date, and its intermediate files are being made.
    running,
    done,
  };
  /// What is asked of a node.
  enum class Need : std::uint8_t {
    time,  ///< It may stay dormant: the time of its newest prerequisite stands for its own.
    file,  ///< It must be brought up to date.
  };
  /// A node that needs another.
  struct Waiter {
    Node* node = nullptr;  ///< Null if the other is the goal itself.
    Need need = Need::file;
    bool compares_times = false;
  };
  struct State {
    Phase phase = Phase::unvisited;
    Need need = Need::time;  ///< The most that anyone has asked of it.
    Outcome outcome = Outcome::success;
    bool failed_quietly = false;  ///< It failed for an optional goal, so nothing has been said yet.
    bool on_stack = false;

    std::uint32_t pending = 0;  ///< The number of prerequisites that it waits for.
    std::uint32_t cursor = 0;   ///< The next of its prerequisites to start.
    std::uint32_t visit = 0;    ///< Its position in the order in which the walk came to the nodes.
    RebuildReason reason;
    std::optional<Time> chain;  ///< For `--longest-first`.
    Goal* goal = nullptr;
    std::vector<Waiter> waiters;

    bool meets(Need asked) const {
      return phase == Phase::done || (asked == Need::time && phase == Phase::dormant);
    }
    /// The recipe of a sibling can take a node out of any earlier phase.
    bool has_started() const { return phase >= Phase::running; }
  };

  JobRunner& jobs() { return remaker_.jobs(); }
  void tell(TargetEvent event, Node& node) const {
    context_.events.tell(&BuildListener::target_reached, node, event, depth_);
  }

  Outcome outcome_of(std::span<const Goal> goals);
  void report_if_idle(Goal& goal);
  void require(Node& node, Waiter waiter, Goal& goal);
  void advance(Node& node);
  void begin(Node& node);
  bool gather(Node& node);
  bool start_prerequisites(Node& node);
  Node& reach_prerequisite(Node& node, Prerequisite& prerequisite);
  void drop_missing_from(const std::vector<Prerequisite>& shuffled, Node& node);
  bool closes_cycle(const Node& node, const Node& needed);
  bool check_prerequisites(Node& node);
  bool passes_gate(Node& node);
  void remake(Node& node);
  bool is_serial() const {
    return evaluator_.database.modes.not_parallel || setup_.is_reference_run;
  }
  bool may_put_off(const Node& node);
  Time longest_chain_from(const Node& node);
  bool start_longest_chain();
  void remake_without_recipe(Node& node);
  void target_remade(Node& target, const Node& node, Outcome outcome);
  void complain(Node& node, const Node* parent, Goal& goal);
  void finish(Node& node, Outcome outcome) { finish(node, outcome, *states_[node].goal); }
  void finish(Node& node, Outcome outcome, const Goal& goal);
  void wake_waiters(Node& node);
  bool resume(const std::vector<Node*>& nodes);
  void run_ready_nodes();

  const BuildContext& context_;
  MakeSetup& setup_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  std::unique_ptr<Gate> gate_ = std::make_unique<Gate>();
  Shuffler shuffler_{evaluator_};
  FileTimes times_{context_, evaluator_, setup_.has_warned_of_clock_skew};
  Freshness freshness_{context_.console, context_.reuse.journal, times_};
  Remaker remaker_{context_, evaluator_, resolver_,
                   times_,   freshness_, std::bind_front(&Builder::target_remade, this)};

  NodeMap<State> states_;
  /// The nodes that were put aside and can go on, by their visits. The earliest goes first.
  using Ready = std::pair<std::uint32_t, Node*>;
  std::priority_queue<Ready, std::vector<Ready>, std::greater<>> ready_;
  Estimate estimate_;
  /// The nodes whose recipes have been put off: the new ones, and the others by their chains.
  std::vector<Node*> newly_due_;
  std::priority_queue<std::tuple<Time, std::int64_t, Node*>> due_;
  std::uint32_t visits_ = 0;
  std::size_t depth_ = 0;
  bool resuming_ = false;
};

}  // namespace mk2ninja

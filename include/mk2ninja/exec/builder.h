#pragma once

#include <functional>
#include <queue>
#include <random>
#include <span>
#include <vector>

#include "mk2ninja/exec/compile_lister.h"
#include "mk2ninja/exec/job_runner.h"
#include "mk2ninja/exec/turns.h"
#include "mk2ninja/graph/resolver.h"

namespace mk2ninja {

/// A target that was asked for, and how.
struct Goal {
  Node* node = nullptr;
  Pretence pretence;
  bool always_make = false;
  bool reports_idleness = false;       ///< Says "Nothing to be done" or "is up to date".
  const Makefile* makefile = nullptr;  ///< Set if it is wanted because it is a makefile.

  bool ran_commands = false;
  bool reported = false;
  bool blamed = false;  ///< We have said that the makefile could not be read.
  bool is_optional() const { return makefile != nullptr && makefile->optional; }
};

/// Brings targets up to date. It walks the graph depth first, as make does; a target that has to
/// wait for running jobs is put aside, and taken up again when the last of them ends.
///
/// builder.cpp has the walk, and remake.cpp what happens to a target that is out of date.
class Builder : private JobRunner::Listener {
 public:
  Builder(Runtime& runtime, Evaluator& evaluator, Resolver& resolver, const LearnedOrder& order);

  /// Applies -o, and -W if `with_new_files`.
  void assume_times(bool with_new_files);
  /// Another process has brought this target up to date.
  void assume_done(Node& node);
  /// The worst outcome among the goals that are not optional. The goals must outlive the builder.
  Outcome update(std::span<Goal> goals);
  void remove_intermediates(bool after_signal = false);
  /// Call after an error has been reported.
  void wait_for_jobs() { runner_.wait_for_all_after_error(); }

  bool is_done(const Node& node) { return states_[node].phase == Phase::done; }
  bool was_remade(const Node& node) { return states_[node].remade; }
  bool is_stopped() const { return runner_.is_stopped(); }
  Outcome outcome_of(const Node& node) { return states_[node].outcome; }
  FileTimes& times() { return times_; }

 private:
  enum class Phase : std::uint8_t {
    unvisited,
    gathering,  ///< Its prerequisites are being updated, apart from intermediate files.
    dormant,    ///< An intermediate file that nobody has had to ask for yet.
    preparing,  ///< It is out of date, and its intermediate files are being made.
    running,
    done,
  };
  struct Waiter {
    Node* node = nullptr;
    bool until_done = true;  ///< Otherwise it is enough that we are dormant.
    bool compares_times = false;
  };
  struct State {
    Phase phase = Phase::unvisited;
    Outcome outcome = Outcome::success;
    bool wanted = false;
    bool on_stack = false;
    bool remade = false;
    bool all_recursive = false;   ///< So its recipe really ran, even under -n.
    bool failed_quietly = false;  ///< For an optional makefile, so nothing has been said yet.
    std::uint32_t pending = 0;
    std::uint32_t cursor = 0;
    std::uint32_t order = 0;
    Time time_before = kMissing;
    Time newest_input = kOldest;  ///< kNewest if a prerequisite is missing.
    Goal* goal = nullptr;
    std::vector<Waiter> waiters;
  };

  /// A waiter without a node stands for the goal itself.
  void require(Node& node, Waiter waiter, Goal& goal);
  void hand_time_to(const Waiter& waiter, const Node& input);
  void advance(Node& node);
  bool start_prerequisites(Node& node, bool intermediates);
  bool closes_cycle(const Node& node, const Node& prerequisite);
  void begin(Node& node);
  bool takes_turn(Node& node);
  bool resume(const std::vector<Node*>& nodes);
  bool judge_prerequisites(Node& node);
  Time time_as_input(const Node& node);
  Time time_as_target(const Node& node);
  bool is_out_of_date(Node& node);
  void note_comparison(const Node& node);
  void finish(Node& node, Outcome outcome);
  void wake_waiters(Node& node);
  void run_ready_nodes();
  void report_finished_goals(std::span<Goal> goals);
  void shuffle(std::vector<Link>& links);
  void explain(const Node& node, std::string_view before, std::string_view after) const;

  void remake(Node& node);
  void remake_without_recipe(Node& node);
  void start_recipe(Node& node);
  bool is_forced(const Node& node);
  bool is_newer(const Node& node, const Link& link);
  void trace(Node& node);
  void recipe_ended(Node& node, Outcome outcome);
  Outcome touch(const Node& node);
  void complain(Node& node, const Node* parent, Goal& goal);
  void blame_makefile(Goal& goal);
  bool runs_beside_others() const;
  void record_compiles(const Job& job);
  void record_idle_compiles(Node& node);

  void command_started(const Job& job) override { states_[*job.node].goal->ran_commands = true; }
  void job_failing(const Job& job) override { blame_makefile(*states_[*job.node].goal); }
  void job_ended(const Job& job, Outcome outcome) override;
  void interrupted() override { remove_intermediates(true); }

  Runtime& runtime_;
  Console& console_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  const LearnedOrder& order_;
  Turns turns_{order_};
  FileTimes times_;
  JobRunner runner_;
  DebugTopics debug_;
  NodeMap<State> states_;
  CompileLister lister_{runtime_, runtime_.compiles, CompileLister::Guesses::keep};

  using Ready = std::pair<std::uint32_t, Node*>;
  std::priority_queue<Ready, std::vector<Ready>, std::greater<>>
      ready_;  // First visited, first served.
  std::vector<Node*> made_intermediates_;
  std::minstd_rand random_;
  std::uint32_t visits_ = 0;
  std::size_t depth_ = 0;

  bool resuming_ = false;
};

}  // namespace mk2ninja

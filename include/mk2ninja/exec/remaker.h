#pragma once

#include <vector>

#include "mk2ninja/exec/freshness.h"
#include "mk2ninja/exec/job_runner.h"
#include "mk2ninja/make/graph/node.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/os/console.h"

namespace mk2ninja {

/// The intermediate files that a build has made, and that make removes at its end.
class Intermediates {
 public:
  Intermediates(const Evaluator& evaluator, const Graph& graph, Disk& disk, Console& console)
      : evaluator_(evaluator), graph_(graph), disk_(disk), console_(console) {}

  /// A recipe has run for a target that was missing, which may or may not be intermediate.
  void note_made(Node& node) { made_.push_back(&node); }
  enum class Occasion { end_of_build, signal };
  void remove(Occasion occasion);

 private:
  std::vector<Node*> take_removable();

  const Evaluator& evaluator_;
  const Graph& graph_;
  Disk& disk_;
  Console& console_;
  std::vector<Node*> made_;
};

/// Makes a Job of a target that is out of date, hands it to the job runner or only pretends to, and
/// takes note of what that has done to the files.
class Remaker {
 public:
  /// The recipe of `node` has ended. This comes once for the node itself as `target`, and then for
  /// each of its siblings. It must not start another recipe.
  using OnRemade = std::function<void(Node& target, const Node& node, Outcome outcome)>;

  Remaker(const BuildContext& context, Evaluator& evaluator, Resolver& resolver, FileTimes& times,
          Freshness& freshness, OnRemade on_remade)
      : context_(context),
        evaluator_(evaluator),
        resolver_(resolver),
        times_(times),
        freshness_(freshness),
        on_remade_(std::move(on_remade)) {}

  /// The recipe may end before this returns, and always does in a serial run.
  void start(Node& node, Goal& goal, RebuildReason reason);

  JobRunner& jobs() { return jobs_; }
  const JobRunner& jobs() const { return jobs_; }
  Intermediates& intermediates() { return intermediates_; }

 private:
  void expand(Job& job, const Goal& goal);
  void add_commands(Job& job) const;
  void add_failure_rules(Job& job, Goal& goal);
  void conclude(const Job& job, Goal& goal);
  Outcome touch(const Job& job, Goal& goal);
  void warn_of_missing_siblings(const Job& job);

  const BuildContext& context_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  FileTimes& times_;
  Freshness& freshness_;
  OnRemade on_remade_;
  Intermediates intermediates_{evaluator_, resolver_.graph(), context_.host.disk, context_.console};
  JobRunner jobs_{context_, [this] { intermediates_.remove(Intermediates::Occasion::signal); }};
};

}  // namespace mk2ninja

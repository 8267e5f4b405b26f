#pragma once

#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/exec/freshness.h"
#include "mk2ninja/exec/intermediates.h"
#include "mk2ninja/exec/job_runner.h"
#include "mk2ninja/make/graph/resolver.h"
#include "mk2ninja/ui/debug_output.h"

namespace mk2ninja {

/// Carries out the recipe of a target that is out of date: expands it, hands it to the job runner
/// or only pretends to, and takes note of what that has done to the files.
class Remaker : private JobRunner::Listener {
 public:
  class Listener {
   public:
    virtual ~Listener() = default;
    /// The recipe of `node` has ended. This comes once for the node itself as `target`, and then
    /// for each of its siblings. It must not start another recipe.
    virtual void target_remade(Node& target, const Node& node, Outcome outcome) = 0;
  };

  Remaker(Runtime& runtime, Evaluator& evaluator, Resolver& resolver, FileTimes& times,
          Freshness& freshness, const BuildTrace& trace, Listener& listener)
      : runtime_(runtime),
        evaluator_(evaluator),
        resolver_(resolver),
        times_(times),
        freshness_(freshness),
        trace_(trace),
        listener_(listener) {}

  /// The listener may hear of the end before this returns, and always does in a serial run.
  void start(Node& node, Goal& goal);

  JobRunner& jobs() { return jobs_; }
  const JobRunner& jobs() const { return jobs_; }
  BuildCompiles& compiles() { return compiles_; }
  Intermediates& intermediates() { return intermediates_; }

 private:
  void expand(Job& job);
  void note_targets(Job& job);
  void conclude(const Job& job, Outcome outcome);
  Outcome touch(const Job& job);
  void suspect_race(const Job& job);
  void warn_of_missing_siblings(const Job& job);

  void job_ended(const Job& job, Outcome outcome) override;
  void interrupted() override { intermediates_.remove(Intermediates::Occasion::signal); }

  Runtime& runtime_;
  Evaluator& evaluator_;
  Resolver& resolver_;
  FileTimes& times_;
  Freshness& freshness_;
  const BuildTrace& trace_;
  Listener& listener_;
  JobRunner jobs_{runtime_, evaluator_, times_, *this};
  BuildCompiles compiles_{runtime_, evaluator_, resolver_};
  Intermediates intermediates_{runtime_, evaluator_, resolver_.graph()};
};

}  // namespace mk2ninja

#pragma once

#include "mk2ninja/exec/make_setup.h"
#include "mk2ninja/exec/recipe_run.h"
namespace mk2ninja {

/// Points to `--audit` after a parallel build has failed for a file that another target makes.
class RaceHint final : public BuildListener {
 public:
  using IsMade = std::function<bool(const std::string&)>;

  RaceHint(const BuildContext& context, const MakeSetup& setup)
      : context_(context), setup_(setup) {}

  void target_reached(Node& node, TargetEvent event, std::size_t depth) override;
  void job_ended(const Job& job) override;
  void session_ended(Session& session) override;

  /// Set if our caller runs other jobs of the same build beside us. It knows the files they make.
  IsMade is_made_by_caller;

 private:
  /// Whether a job may fail only because another has not ended yet.
  bool runs_beside_others() const;
  /// Gives the hint if a suspect has come into being meanwhile, or if `is_made` knows a rule for
  /// it. Call once the other jobs have ended.
  void give(const IsMade& is_made);

  const BuildContext& context_;
  const MakeSetup& setup_;
  Strings missing_;
};

}  // namespace mk2ninja

#pragma once

#include "mk2ninja/exec/events.h"
#include "mk2ninja/ui/step_log.h"

namespace mk2ninja {

/// `--stats`: where this process's time went, and the steps of the whole build that had to run. All
/// makes of a tree add their steps to one file.
class Stats final : public BuildListener {
 public:
  using Locate = StepLog::Locate;

  explicit Stats(const Reuse& reuse) : reuse_(reuse) {}

  void phase_began(std::string_view name) override;
  void shell_call_ended(const Effect& call, Time duration) override;
  void step_ran(const StepRun& step) override { steps_.add(step); }

  /// Call at the start of a build.
  void forget_last_build() const { steps_.forget(); }
  /// Keeps the steps out of the file. Those of a translation are no part of a build.
  void keep_steps_apart() { is_apart_ = true; }
  void write_steps() {
    if (!is_apart_) steps_.write();
  }
  /// `locate` finds the recipe of a target whose step has no makefile line.
  std::string report(const Locate& locate);

 private:
  struct Timed {
    std::string label;
    Time duration = 0;
  };

  std::string report_steps(const Locate& locate) const;

  const Reuse& reuse_;
  std::vector<Timed> phases_{{"start-up"}};
  std::vector<Timed> shell_calls_;
  std::size_t current_ = 0;
  Time since_ = monotonic_clock();
  StepLog steps_{reuse_, "steps"};
  bool is_apart_ = false;
};

}  // namespace mk2ninja

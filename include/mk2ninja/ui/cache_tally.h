#pragma once

#include "mk2ninja/exec/events.h"
#include "mk2ninja/ui/step_log.h"

namespace mk2ninja {

/// Counts what the cache does for a whole build, for its last line and for `--stats`. A recipe
/// counts as restored if none of its commands has run.
class CacheTally final : public BuildListener {
 public:
  explicit CacheTally(Reuse& reuse) : reuse_(reuse) {}

  void job_ended(const Job& job) override;

  void forget_last_build() const { log_.forget(); }
  /// Each of our processes calls it at its end.
  void write();
  /// Prints the last line of a build, and before that the first trouble with the cache.
  void sum_up(Stream stream, bool is_silent) const;
  /// It is empty if the cache is off, and was in the last build.
  std::string report(const StepLog::Locate& locate) const;

 private:
  struct Sum;
  Sum sum() const;

  Reuse& reuse_;
  StepLog log_{reuse_, "restored"};
};

}  // namespace mk2ninja

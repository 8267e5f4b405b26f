// For `--stats`: where the time of a past build went.
#pragma once

#include "mk2ninja/history/past_build.h"

namespace mk2ninja {

/// The longest chain of jobs of which each had to wait for the one before. No number of job slots
/// makes the build shorter than that.
struct CriticalPath {
  std::vector<PastBuild::Index> jobs;  ///< Only leaves, from the first to the last.
  Time duration = 0;                   ///< With that of the makes and scripts between them.

  static CriticalPath of(const PastBuild& build);
};

/// The slowest jobs, the critical path, and what the idle job slots were waiting for.
std::string report_times(const PastBuild& build);

}  // namespace mk2ninja

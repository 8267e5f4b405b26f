// A make learns of its jobs only as it goes. But if an earlier build has run all those so far for
// the same reasons, this one will probably run the rest of them too.
#pragma once

#include <unordered_set>

#include "mk2ninja/history/history.h"

namespace mk2ninja {

class Forecast {
 public:
  /// Which jobs this process hears of.
  enum class Scope : std::uint8_t { own_jobs, with_sub_makes };

  Forecast(const History& history, Scope scope) : history_(history), scope_(scope) {}

  /// Both take a `Job::signature`.
  void job_started(Hash signature, Time now);
  void job_ended(Hash signature, Time now);

  /// These three give nothing while no earlier build is like this one.
  std::optional<std::size_t> jobs_to_start() const;
  std::optional<std::size_t> jobs_to_end() const;
  std::optional<Time> time_left(Time now) const;

 private:
  void take_next_build();

  const History& history_;
  Scope scope_;
  std::vector<Hash> started_;
  std::size_t ended_ = 0;
  Time last_end_ = 0;
  std::optional<Strings> logs_;  // Those that have not been tried, with the newest last.

  // Of the earlier build.
  std::unordered_multiset<Hash> signatures_;
  std::vector<Time> moments_;  // Its start, and then each end of a job in their order.
};

}  // namespace mk2ninja

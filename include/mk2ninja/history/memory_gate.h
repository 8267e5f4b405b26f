// Holds a job back while its last peak of memory does not fit beside the jobs that are running.
//
// A job that has just started has not taken its memory yet, so what is free says too little. All
// processes of a tree therefore enter their large jobs in one file.
#pragma once

#include <unordered_map>

#include "mk2ninja/exec/events.h"
#include "mk2ninja/history/history.h"

namespace mk2ninja {

struct MemoryLedger {
  struct Claim {
    int process = 0;
    int number = 0;
    std::uint64_t bytes = 0;
    /// From then on it holds nobody back, since its job may be waiting for theirs.
    Time expires = 0;

    auto fields() { return std::tie(process, number, bytes, expires); }
  };

  /// The most that has been free since there was last no claim.
  std::uint64_t budget = 0;
  std::vector<Claim> claims;

  /// Adds the claim if it fits, or if there is no other that `may_end_first`.
  bool admit(const Claim& claim, std::uint64_t free,
             const std::function<bool(const Claim&)>& may_end_first);
  auto fields() { return std::tie(budget, claims); }
};

class MemoryGate final : public BuildListener {
 public:
  MemoryGate(History& history, const Clock& clock) : history_(history), clock_(clock) {}

  void job_may_start(const Job& job, bool& must_wait) override;
  void job_ended(const Job& job) override;

 private:
  void edit_ledger(const std::function<void(MemoryLedger&)>& edit) const;

  History& history_;
  const Clock& clock_;
  std::optional<std::uint64_t> last_free_;
  std::unordered_map<const Job*, int> claims_;
  int claims_made_ = 0;
};

}  // namespace mk2ninja

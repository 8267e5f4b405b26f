#include "mk2ninja/history/memory_gate.h"

#include "mk2ninja/base/record_file.h"
#include "mk2ninja/os/proc.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

constexpr Hash kLedgerFormat = 1;
/// A job that takes less than this part of what is free is not worth the lock.
constexpr std::uint64_t kSmallPart = 256;

}  // namespace

bool MemoryLedger::admit(const Claim& claim, std::uint64_t free,
                         const std::function<bool(const Claim&)>& may_end_first) {
  budget = claims.empty() ? free : std::max(budget, free);
  std::uint64_t needed = claim.bytes;
  for (const Claim& other : claims) needed += other.bytes;
  const bool fits = needed <= budget && claim.bytes <= free;
  if (!fits && std::ranges::any_of(claims, may_end_first)) return false;
  claims.push_back(claim);
  return true;
}

void MemoryGate::edit_ledger(const std::function<void(MemoryLedger&)>& edit) const {
  edit_locked_file(history_.file(History::kMemoryLedger), [&edit](std::string_view bytes) {
    auto ledger = decode_file<MemoryLedger>(bytes, kLedgerFormat).value_or(MemoryLedger());
    edit(ledger);
    return encode_file(ledger, kLedgerFormat);
  });
}

void MemoryGate::job_may_start(const Job& job, bool& must_wait) {
  const JobCost cost = job.pretence.any() ? JobCost() : history_.cost_of(job.name);
  if (cost.peak_memory == 0 || (last_free_ && cost.peak_memory < *last_free_ / kSmallPart)) return;
  const std::uint64_t free = *(last_free_ = free_memory().value_or(UINT64_MAX));
  if (cost.peak_memory < free / kSmallPart) return;

  using Claim = MemoryLedger::Claim;
  const Time now = clock_.monotonic();
  const Claim own{process_id(), ++claims_made_, cost.peak_memory,
                  now + 4 * cost.duration + 60 * kSecond};
  // A script may have started us, and the make above has then claimed memory for that.
  const auto may_end_first = [&own](const Claim& other) {
    return other.process == own.process ||
           !has(own_lineage(/*stops_at_ours=*/false), other.process);
  };
  edit_ledger([&](MemoryLedger& ledger) {
    std::erase_if(ledger.claims, [now](const Claim& other) {
      return other.expires < now || !is_running(other.process);
    });
    must_wait = !ledger.admit(own, free, may_end_first);
  });
  if (!must_wait) claims_[&job] = own.number;
}

void MemoryGate::job_ended(const Job& job) {
  const auto own = claims_.extract(&job);
  if (!own) return;
  edit_ledger([number = own.mapped()](MemoryLedger& ledger) {
    std::erase_if(ledger.claims, [number](const MemoryLedger::Claim& claim) {
      return claim.process == process_id() && claim.number == number;
    });
  });
}

}  // namespace mk2ninja

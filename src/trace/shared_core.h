#pragma once

#include <sched.h>

namespace mk2ninja {

/// Keeps the calling thread, and the processes that it then starts, on one core.
///
/// A tracer and its tracee take turns. On two cores each turn wakes an idle core, which makes a
/// stop two to three times as dear. No process may notice, so each is released before it asks about
/// its cores and before it leaves the tracer.
class SharedCore {
 public:
  /// A negative `core` binds nothing.
  explicit SharedCore(int core) {
    if (core < 0 || sched_getaffinity(0, sizeof original_, &original_) != 0) return;
    cpu_set_t one{};
    CPU_SET(static_cast<unsigned>(core), &one);
    is_bound_ = sched_setaffinity(0, sizeof one, &one) == 0;
  }

  /// Gives a process the cores that it would have had without us.
  void release(int pid) const {
    if (is_bound_) sched_setaffinity(pid, sizeof original_, &original_);
  }

 private:
  cpu_set_t original_{};
  bool is_bound_ = false;
};

}  // namespace mk2ninja

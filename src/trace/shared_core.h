#pragma once

#include <sched.h>

#include <atomic>
#include <condition_variable>
#include <mutex>
#include <thread>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// Keeps the calling thread, and the processes that it then starts, on one core.
///
/// A tracer and its tracee take turns. On two cores each turn wakes the other core, which makes a
/// stop two to three times as dear. No process may notice, so each is released before it asks about
/// its cores and before it leaves the tracer. One that computes for long is released too.
class SharedCore {
 public:
  /// Takes the first core from `wanted` on that no other tracer of this machine has. If there is
  /// none, or `wanted` is negative, it binds nothing.
  explicit SharedCore(int wanted);
  SharedCore(const SharedCore&) = delete;
  SharedCore& operator=(const SharedCore&) = delete;
  ~SharedCore() { give_up(); }

  /// Gives a process the cores that it would have had without us.
  void release(int pid) const {
    if (claim_) sched_setaffinity(pid, sizeof original_, &original_);
  }
  void give_up();
  /// Call when a process is resumed, and with 0 when it is no longer traced.
  void note_turn_of(int pid) {
    running_ = pid;
    ++turns_;
  }

 private:
  void release_long_turns();

  cpu_set_t original_{};
  Descriptor claim_;
  std::atomic<int> running_ = 0;
  std::atomic<unsigned> turns_ = 0;
  std::mutex mutex_;
  std::condition_variable ending_;
  bool has_ended_ = false;
  std::thread timer_;
};

}  // namespace mk2ninja

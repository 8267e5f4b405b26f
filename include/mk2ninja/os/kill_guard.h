#pragma once

#include <string>
#include <utility>
#include <vector>

#include "mk2ninja/os/files.h"

namespace mk2ninja {

/// A second process that removes half-made targets if we die of `kill -9`. Commands that cannot
/// outlive us need it: under make they would have run to their end.
class KillGuard {
 public:
  /// A path, and the file's time before its recipe. It is removed only if that has changed.
  using Target = std::pair<std::string, Time>;

  KillGuard() = default;
  KillGuard(const KillGuard&) = delete;
  KillGuard& operator=(const KillGuard&) = delete;
  ~KillGuard();

  /// These take the place of the earlier ones. The process starts with the first target.
  void guard(std::vector<Target> targets);

 private:
  void start();

  std::vector<Target> targets_;
  Descriptor list_;
  Descriptor life_line_;  // A pipe, whose end the process waits for.
  int pid_ = -1;
};

}  // namespace mk2ninja

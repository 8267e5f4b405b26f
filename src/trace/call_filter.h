#pragma once

#include <linux/filter.h>

#include <vector>

namespace mk2ninja {

/// A seccomp filter with which a process stops for its tracer only at calls that name or list
/// files. It cannot be taken off, and without a tracer those calls fail.
class CallFilter {
 public:
  CallFilter();
  /// The child calls this after fork, so it allocates nothing. If the system refuses, nothing has
  /// changed.
  void install();

 private:
  std::vector<sock_filter> program_;
};

}  // namespace mk2ninja

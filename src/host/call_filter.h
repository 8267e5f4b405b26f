#pragma once

#include <linux/filter.h>

#include <vector>

namespace mk2ninja {

/// A seccomp filter with which a process stops for its tracer only at calls that name or list
/// files. It cannot be taken off, and without a tracer those calls fail.
class CallFilter {
 public:
  CallFilter();
  /// In the child, where it needs no allocation. If the system refuses, nothing has changed.
  void install();

 private:
  std::vector<sock_filter> program_;
};

}  // namespace mk2ninja

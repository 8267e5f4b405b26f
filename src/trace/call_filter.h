// The seccomp filters with which a process stops for its tracer at some calls only.
//
// A filter cannot be taken off, and without a tracer the calls that it stops at fail.
#pragma once

#include <linux/filter.h>
#include <sys/user.h>

#include <cstdint>
#include <optional>
#include <vector>

#include "mk2ninja/trace/tracer.h"

namespace mk2ninja {

class CallFilter {
 public:
  /// It stops only at calls that name or list files.
  static const CallFilter& for_files();
  /// It stops at all calls but those that `TraceListener::Shortcut` leaves out.
  static const CallFilter& for_shortcut(bool stops_at_links);

  /// A child calls this after fork, so it allocates nothing. If the system refuses, nothing has
  /// changed.
  void install() const;
  bool stops_at_links() const { return stops_at_links_; }
  const std::vector<sock_filter>& program() const { return program_; }

 private:
  CallFilter();
  static CallFilter make_shortcut(bool stops_at_links);

  void load(std::size_t offset);
  void answer_if(unsigned test, std::uint32_t value, std::uint32_t answer);
  void answer(std::uint32_t answer);
  /// Lets the call pass if the argument at `position` passes the test with one of `values`.
  void allow_if(long call, int position, unsigned test, const std::vector<std::uint32_t>& values);

  std::vector<sock_filter> program_;
  bool stops_at_links_ = true;
};

/// Has a traced process install a filter, by two calls that we put before one of its own.
class FilterInjection {
 public:
  enum class Progress : std::uint8_t { under_way, installed, refused };

  explicit FilterInjection(const CallFilter& filter) : filter_(&filter) {}
  static bool is_supported();
  const CallFilter& filter() const { return *filter_; }

  /// Call at the start of one of the process's calls, and then at each stop in a call until this is
  /// no longer under way. The process then makes that call again.
  Progress advance(int pid);

 private:
  const CallFilter* filter_;
  int stops_ = 0;
  user_regs_struct saved_{};
};

}  // namespace mk2ninja

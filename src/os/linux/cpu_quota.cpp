// The share of the processors that a container or a service is held to, by cgroups of version 1
// or 2.
#include <algorithm>
#include <cmath>

#include "mk2ninja/base/words.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

namespace {

/// `text` has the time that a group may use in each period, and then the period. Without a limit
/// the first is `max` or -1.
double within_quota(double cores, std::string_view text) {
  const std::int64_t time = parse_integer(take_word(text)).value_or(0);
  const std::int64_t period = parse_integer(take_word(text)).value_or(0);
  if (time <= 0 || period <= 0) return cores;
  return std::min(cores, static_cast<double>(time) / static_cast<double>(period));
}

std::string quota_of_version_1(std::string_view top, std::string_view group) {
  const std::string folder = concat(top, "/cpu", group);
  return concat(read_file(folder + "/cpu.cfs_quota_us").text, " ",
                read_file(folder + "/cpu.cfs_period_us").text);
}

std::string quota_of_version_2(std::string_view top, std::string_view group) {
  return read_file(concat(top, group, "/cpu.max")).text;
}

}  // namespace

double cores_within_quotas(double cores, std::string_view memberships, std::string_view top) {
  for (std::string_view rest = memberships; !rest.empty();) {
    // Such as `3:cpu,cpuacct:/a/b`. Version 2 names no controllers.
    std::string_view line = take_line(rest);
    line.remove_prefix(line.find(':') + 1);
    const std::string_view controllers = line.substr(0, line.find(':'));
    if (!controllers.empty() && !contains(concat(",", controllers, ","), ",cpu,")) continue;
    const auto quota_of = controllers.empty() ? quota_of_version_2 : quota_of_version_1;
    // The quota of each group above holds too. A container may have its own group mounted as the
    // top, and then lacks the others.
    for (std::string_view group = line.substr(line.find(':') + 1);;) {
      cores = within_quota(cores, quota_of(top, group));
      if (!contains(group, '/')) break;
      group = group.substr(0, group.rfind('/'));
    }
  }
  return cores;
}

double usable_cores() {
  return cores_within_quotas(core_count(), read_file("/proc/self/cgroup").text, "/sys/fs/cgroup");
}

int default_job_count() { return static_cast<int>(std::ceil(usable_cores())); }

}  // namespace mk2ninja

// The cores, the load and the heap. A port may answer these in any simple way, and lose only time.
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <cmath>
#include <cstdlib>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/memory.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

// The share of the processors that a container or a service is held to, by cgroups of version 1
// or 2.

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

int core_count() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

double system_load() {
  // The file has a field such as `3/120`: of 120 processes, 3 are ready to run.
  const std::string text = read_file("/proc/loadavg").text;
  for (const std::string_view word : Words(text)) {
    if (!contains(word, '/')) continue;
    return static_cast<double>(parse_integer(word.substr(0, word.find('/'))).value_or(0));
  }
  double average = 0;
  return getloadavg(&average, 1) == 1 ? average : 0;
}

void tune_memory() {
  constexpr std::ptrdiff_t kHugePage = 2 << 20;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  mallopt(M_TOP_PAD, 2 * kHugePage);
  if (memory_limit()) return;
  // The heap grows once, far ahead of its use, and may then have huge pages. A filler block, which
  // is never freed, moves all later blocks up to just below the first such page.
  constexpr std::ptrdiff_t kReserved = 1 << 30;
  // A run that needs no more than this would lose time on having a huge page cleared.
  constexpr std::ptrdiff_t kSmallRun = 256 << 10;
  char* const before = static_cast<char*>(sbrk(0));
  const auto misalignment =
      static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(before) % kHugePage);
  const std::ptrdiff_t gap = 2 * kHugePage - misalignment;
  mallopt(M_TOP_PAD, kReserved);
  [[maybe_unused]] static void* volatile const filler =
      std::malloc(static_cast<std::size_t>(gap - kSmallRun));
  mallopt(M_TOP_PAD, 2 * kHugePage);
  if (static_cast<char*>(sbrk(0)) - before >= kReserved) {
    madvise(before + gap, kReserved - 2 * kHugePage, MADV_HUGEPAGE);
  }
}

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

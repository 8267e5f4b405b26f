// The running program, the cores, the memory, the load and the heap. A port may answer for all but
// the first in any simple way, and lose only time.
#include <elf.h>
#include <link.h>
#include <malloc.h>
#include <sched.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <bit>
#include <climits>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <span>
#include <string>
#include <string_view>

#include "mk2ninja/base/paths.h"
#include "mk2ninja/base/text.h"
#include "mk2ninja/base/version.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {
namespace {

// The processors and the memory that a container or a service is held to, by cgroups of version 1
// or 2.

constexpr const char* kOwnCgroups = "/proc/self/cgroup";
constexpr std::string_view kCgroupFolder = "/sys/fs/cgroup";

struct Cgroup {
  std::string folder;
  bool is_version_1 = false;
};

/// The limit of each group above ours holds too. A container may have its own group mounted as the
/// top, and then lacks the others.
std::vector<Cgroup> cgroups_with(std::string_view controller, std::string_view memberships,
                                 std::string_view top) {
  std::vector<Cgroup> groups;
  for (std::string_view line : split(memberships)) {
    // Such as `3:cpu,cpuacct:/a/b`. Version 2 names no controllers.
    line.remove_prefix(line.find(':') + 1);
    const std::string_view controllers = line.substr(0, line.find(':'));
    const bool is_version_1 = !controllers.empty();
    if (is_version_1 && !has(split(controllers, ","), controller)) continue;
    for (std::string_view group = line.substr(line.find(':') + 1);;) {
      groups.push_back({concat(top, "/", is_version_1 ? controller : "", group), is_version_1});
      if (!contains(group, '/')) break;
      group = group.substr(0, group.rfind('/'));
    }
  }
  return groups;
}

/// `text` has the time that a group may use in each period, and then the period. Without a limit
/// the first is `max` or -1.
double within_quota(double cores, std::string_view text) {
  const std::int64_t time = parse_integer(take_word(text)).value_or(0);
  const std::int64_t period = parse_integer(take_word(text)).value_or(0);
  if (time <= 0 || period <= 0) return cores;
  return std::min(cores, static_cast<double>(time) / static_cast<double>(period));
}

std::string quota_of_version_1(const std::string& folder) {
  return concat(read_file(folder + "/cpu.cfs_quota_us").text, " ",
                read_file(folder + "/cpu.cfs_period_us").text);
}

/// Version 1 has a number above this where version 2 has `max`.
constexpr std::int64_t kNoLimit = std::int64_t{1} << 62;

/// The number in the line that has this start.
std::optional<std::int64_t> number_after(std::string_view start, std::string_view text) {
  for (const std::string_view line : split(text)) {
    if (line.starts_with(start)) return parse_integer(first_word(line.substr(start.size())));
  }
  return std::nullopt;
}

// Which program this is. /proc knows best, but a chroot or a container may lack it.

constexpr const char* kRunningProgram = "/proc/self/exe";

/// The path that our parent gave to execve, made absolute.
std::string find_started_path() {
  const auto* given = std::bit_cast<const char*>(getauxval(AT_EXECFN));
  const std::string_view path = given != nullptr ? given : program_invocation_name;
  return join_path(path.starts_with('/') ? "" : find_current_directory().value_or(""), path);
}

/// It is set before `main`, because the path may be relative to a directory that -C leaves.
const std::string kStartedPath = find_started_path();

/// `notes` is a segment of ELF notes, whose parts start at multiples of `alignment`.
std::string_view build_id_among(std::string_view notes, std::size_t alignment) {
  constexpr std::string_view kOwner(ELF_NOTE_GNU, sizeof ELF_NOTE_GNU);
  const auto aligned = [alignment](std::size_t size) {
    return (size + alignment - 1) / alignment * alignment;
  };
  for (ElfW(Nhdr) header{}; notes.size() >= sizeof header;) {
    std::memcpy(&header, notes.data(), sizeof header);
    const std::size_t content = aligned(sizeof header + header.n_namesz);
    const std::size_t end = aligned(content + header.n_descsz);
    if (end > notes.size()) break;
    if (header.n_type == NT_GNU_BUILD_ID &&
        notes.substr(sizeof header, header.n_namesz) == kOwner) {
      return notes.substr(content, header.n_descsz);
    }
    notes.remove_prefix(end);
  }
  return {};
}

/// The linker's hash of the program, read from our own memory. It is empty if the linker left none.
std::string_view build_id() {
  const auto search = [](dl_phdr_info* program, std::size_t /*size*/, void* result) {
    std::string_view& id = *static_cast<std::string_view*>(result);
    for (const ElfW(Phdr) & segment : std::span(program->dlpi_phdr, program->dlpi_phnum)) {
      if (segment.p_type != PT_NOTE || !id.empty()) continue;
      const auto* notes = std::bit_cast<const char*>(program->dlpi_addr + segment.p_vaddr);
      id = build_id_among({notes, segment.p_filesz}, segment.p_align == 8 ? 8 : 4);
    }
    return 1;  // The program comes first, and this stops the search before its libraries.
  };
  std::string_view id;
  dl_iterate_phdr(search, &id);
  return id;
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
  for (const auto& [folder, is_version_1] : cgroups_with("cpu", memberships, top)) {
    cores = within_quota(
        cores, is_version_1 ? quota_of_version_1(folder) : read_file(folder + "/cpu.max").text);
  }
  return cores;
}

double usable_cores() {
  return cores_within_quotas(core_count(), read_file(kOwnCgroups).text, kCgroupFolder);
}

std::uint64_t memory_within_limits(std::uint64_t free, std::string_view memberships,
                                   std::string_view top) {
  for (const auto& [folder, is_version_1] : cgroups_with("memory", memberships, top)) {
    const auto text_of = [&folder = folder](std::string_view name) {
      return read_file(concat(folder, "/memory.", name)).text;
    };
    const auto number_in = [&](std::string_view name, std::int64_t otherwise = kNoLimit) {
      return parse_integer(trim(text_of(name))).value_or(otherwise);
    };
    // Past `high` the kernel slows the whole group down.
    const std::int64_t limit =
        is_version_1 ? number_in("limit_in_bytes") : std::min(number_in("max"), number_in("high"));
    if (limit >= kNoLimit) continue;
    std::int64_t used = number_in(is_version_1 ? "usage_in_bytes" : "current", 0);
    // The kernel drops cached files before it kills a process.
    const std::string parts = text_of("stat");
    for (const std::string_view part : {"active_file ", "inactive_file "}) {
      used -= number_after(concat(is_version_1 ? "total_" : "", part), parts).value_or(0);
    }
    free = std::min(free, static_cast<std::uint64_t>(std::max<std::int64_t>(limit - used, 0)));
  }
  return free;
}

std::optional<std::uint64_t> free_memory() {
  const auto kilobytes = number_after("MemAvailable:", read_file("/proc/meminfo").text);
  if (!kilobytes) return std::nullopt;
  return memory_within_limits(static_cast<std::uint64_t>(*kilobytes) * 1024,
                              read_file(kOwnCgroups).text, kCgroupFolder);
}

int default_job_count() { return static_cast<int>(std::ceil(usable_cores())); }

std::string program_path() {
  constexpr std::string_view kReplaced = " (deleted)";
  std::optional<std::string> path = link_target(kRunningProgram);
  if (!path) return real_path(kStartedPath).value_or(kStartedPath);
  if (path->ends_with(kReplaced)) path->resize(path->size() - kReplaced.size());
  return std::move(*path);
}

Hash build_identity() { return build_id().empty() ? program_identity() : hash_bytes(build_id()); }

Hash program_identity() {
  static const Hash identity = [] {
    // The started path may lead to a newer program by now. Then the build id tells the two apart.
    Stamp file = stamp_of(kRunningProgram);
    if (!file.exists()) file = stamp_of(kStartedPath);
    return hash_bytes(concat(product_version(), " ", build_id(), " ", std::to_string(file.size),
                             " ", std::to_string(file.modified)));
  }();
  return identity;
}

}  // namespace mk2ninja

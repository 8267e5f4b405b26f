// The running program, the cores, the load and the heap. A port may answer for the last three in
// any simple way, and lose only time.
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
  for (std::string_view line : split(memberships)) {
    // Such as `3:cpu,cpuacct:/a/b`. Version 2 names no controllers.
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

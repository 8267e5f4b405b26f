// The cores, the load and the heap. A port may answer these in any simple way, and lose only time.
#include <malloc.h>
#include <sched.h>
#include <sys/mman.h>
#include <unistd.h>

#include <climits>
#include <cstdlib>

#include "mk2ninja/base/words.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/memory.h"
#include "mk2ninja/os/system.h"

namespace mk2ninja {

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

}  // namespace mk2ninja

#include "mk2ninja/host/memory.h"

#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <climits>
#include <csignal>
#include <cstdlib>

namespace mk2ninja {

namespace {

constexpr std::uint64_t kMebibyte = 1 << 20;

rlim_t limit_on(int resource) {
  rlimit limit{};
  return getrlimit(resource, &limit) == 0 ? limit.rlim_cur : RLIM_INFINITY;
}

/// Returns false if there can be no such thread.
bool run_on_thread(std::size_t stack_size, std::function<void()> body) {
  const auto start = [](void* argument) -> void* {
    (*static_cast<std::function<void()>*>(argument))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, stack_size);
  pthread_t thread{};
  const int error = pthread_create(&thread, &attributes, start, &body);
  pthread_attr_destroy(&attributes);
  if (error == 0) pthread_join(thread, nullptr);
  return error == 0;
}

}  // namespace

std::optional<std::uint64_t> memory_limit() {
  static const rlim_t limit = std::min(limit_on(RLIMIT_AS), limit_on(RLIMIT_DATA));
  return limit != RLIM_INFINITY ? std::optional(limit) : std::nullopt;
}

void tune_memory() {
  constexpr std::ptrdiff_t kHugePage = 2 << 20;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, 32 << 20);
  mallopt(M_TRIM_THRESHOLD, INT_MAX);
  mallopt(M_TOP_PAD, 2 * kHugePage);
  if (memory_limit()) return;
  // The heap grows once, far ahead of its use, and may have huge pages. The first block is never
  // freed: it moves all later ones up to the start of such a page.
  constexpr std::ptrdiff_t kReserved = 1 << 30;
  constexpr std::ptrdiff_t kSmallRun = 256 << 10;  // Which does not pay for clearing a huge page.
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

int LargeStack::run(const std::function<int()>& body) {
  // Signals must interrupt the thread that does the work.
  sigset_t all;
  sigset_t usual;
  sigfillset(&all);
  pthread_sigmask(SIG_SETMASK, &all, &usual);
  int result = 0;
  const auto run_with = [&](std::uint64_t stack_size) {
    constexpr std::uint64_t kRoomBetweenChecks = kMebibyte;
    const auto top = reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0));
    floor_ = top - stack_size + std::min(kRoomBetweenChecks, stack_size / 2);
    pthread_sigmask(SIG_SETMASK, &usual, nullptr);
    result = body();
    floor_ = 0;
  };
  // With a fixed share of the limit, a higher limit never leaves less for the heap.
  std::uint64_t size = std::min(512 * kMebibyte, memory_limit().value_or(UINT64_MAX) / 4);
  while (!run_on_thread(size, [&] { run_with(size); })) {
    if ((size /= 2) >= 16 * kMebibyte) continue;
    run_with(std::min<std::uint64_t>(limit_on(RLIMIT_STACK), 8 * kMebibyte));
    break;
  }
  pthread_sigmask(SIG_SETMASK, &usual, nullptr);
  return result;
}

}  // namespace mk2ninja

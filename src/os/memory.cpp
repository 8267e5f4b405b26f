#include "mk2ninja/os/memory.h"

#include <pthread.h>
#include <sys/resource.h>

#include <algorithm>
#include <csignal>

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

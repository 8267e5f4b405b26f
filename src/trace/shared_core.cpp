#include "shared_core.h"

#include <sys/socket.h>
#include <sys/un.h>

namespace mk2ninja {
namespace {

/// The name of an abstract socket needs no file, and is free again when its owner has ended.
/// Nothing can connect to it.
Descriptor claim_core(std::size_t core) {
  Descriptor claim(socket(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0));
  sockaddr_un address{.sun_family = AF_UNIX};
  concat("mk2ninja-core-", std::to_string(core))
      .copy(&address.sun_path[1], sizeof address.sun_path - 1);
  const bool is_ours =
      bind(claim.get(), reinterpret_cast<sockaddr*>(&address), sizeof address) == 0;
  return is_ours ? std::move(claim) : Descriptor();
}

}  // namespace

SharedCore::SharedCore(int wanted) {
  if (wanted < 0 || sched_getaffinity(0, sizeof original_, &original_) != 0) return;
  for (std::size_t step = 0; step < CPU_SETSIZE && !claim_; ++step) {
    const std::size_t core = (static_cast<std::size_t>(wanted) + step) % CPU_SETSIZE;
    if (!CPU_ISSET(core, &original_) || !(claim_ = claim_core(core))) continue;
    cpu_set_t one{};
    CPU_SET(core, &one);
    sched_setaffinity(0, sizeof one, &one);
  }
  if (!claim_) return;
  try {
    timer_ = std::thread(&SharedCore::release_long_turns, this);
  } catch (const std::system_error&) {
    release(0);
    claim_ = {};
  }
}

void SharedCore::give_up() {
  if (!timer_.joinable()) return;
  {
    const std::lock_guard lock(mutex_);
    has_ended_ = true;
  }
  ending_.notify_one();
  timer_.join();
  claim_ = {};
}

// Such a process gains nothing from the shared core, and another may suit it better.
void SharedCore::release_long_turns() {
  constexpr std::chrono::milliseconds kLongestTurn(20);
  std::unique_lock lock(mutex_);
  unsigned seen = 0;
  while (!ending_.wait_for(lock, kLongestTurn, [this] { return has_ended_; })) {
    const int pid = running_;
    if (std::exchange(seen, turns_) == turns_ && pid != 0) release(pid);
  }
}

}  // namespace mk2ninja

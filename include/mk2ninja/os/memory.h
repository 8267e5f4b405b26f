// The stack and the heap. Both are reserved generously, unless `ulimit` leaves no room for that.
#pragma once

#include <cstdint>
#include <functional>
#include <new>
#include <optional>

namespace mk2ninja {

/// What `ulimit -v` and `ulimit -d` allow, in bytes.
std::optional<std::uint64_t> memory_limit();

/// Trades address space for fewer system calls and page faults.
void tune_memory();

/// The stack that the program runs on. Given the room, it is deep enough for every stated limit.
class LargeStack {
 public:
  static int run(const std::function<int()>& body);
  /// Every recursion that a makefile controls calls this on each level.
  static void check_room() {
    if (reinterpret_cast<std::uintptr_t>(__builtin_frame_address(0)) < floor_) {
      throw std::bad_alloc();
    }
  }

 private:
  static inline std::uintptr_t floor_ = 0;
};

}  // namespace mk2ninja

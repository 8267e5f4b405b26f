#pragma once

#include <algorithm>
#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <type_traits>
#include <vector>

namespace mk2ninja {

/// Storage for plain data that lives as long as its owner and never moves.
class Arena {
 public:
  /// The copy is followed by a NUL byte.
  std::string_view copy(std::string_view text);

  template <typename T>
  std::span<T> allocate(std::size_t count) {
    static_assert(std::is_trivially_destructible_v<T> && alignof(T) <= kAlignment);
    return {reinterpret_cast<T*>(take(count * sizeof(T))), count};
  }

  template <typename T>
  std::span<const T> copy(const std::vector<T>& items) {
    const std::span<T> room = allocate<T>(items.size());
    std::uninitialized_copy(items.begin(), items.end(), room.begin());
    return room;
  }

  template <typename T>
  T& make(const T& value) {
    return *new (allocate<T>(1).data()) T(value);
  }

 private:
  static constexpr std::size_t kAlignment = 8;
  char* take(std::size_t bytes);

  std::vector<std::unique_ptr<char[]>> blocks_;
  char* next_ = nullptr;
  std::size_t left_ = 0;
};

}  // namespace mk2ninja

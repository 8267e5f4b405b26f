#include "mk2ninja/base/arena.h"

namespace mk2ninja {

std::string_view Arena::copy(std::string_view text) {
  char* room = take(text.size() + 1);
  *std::copy(text.begin(), text.end(), room) = '\0';
  return {room, text.size()};
}

char* Arena::take(std::size_t bytes) {
  constexpr std::size_t kBlockSize = 64 * 1024;
  bytes = (bytes + kAlignment - 1) & ~(kAlignment - 1);
  if (bytes > left_) {
    left_ = std::max(bytes, kBlockSize);
    next_ = blocks_.emplace_back(new char[left_]).get();
  }
  char* room = next_;
  next_ += bytes;
  left_ -= bytes;
  return room;
}

}  // namespace mk2ninja

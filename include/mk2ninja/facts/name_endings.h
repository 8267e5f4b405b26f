#pragma once

#include <bitset>
#include <cstdint>
#include <string_view>

namespace mk2ninja {

/// How the file names seen so far begin and end. It can prove that none has a given prefix or
/// suffix, which lets the implicit rule search give up without building a single name.
class NameEndings {
 public:
  using Key = std::uint16_t;

  void add(std::string_view file) {
    for (std::size_t size = 1; size <= kLongestSuffix && size <= file.size(); ++size) {
      seen_[suffix_key(file.substr(file.size() - size))] = true;
    }
    for (std::size_t size = 1; size <= kLongestPrefix && size <= file.size(); ++size) {
      seen_[prefix_key(file.substr(0, size))] = true;
    }
  }

  /// The text must not be empty.
  static Key suffix_key(std::string_view suffix) {
    return mix(suffix.substr(suffix.size() > kLongestSuffix ? suffix.size() - kLongestSuffix : 0),
               1);
  }
  static Key prefix_key(std::string_view prefix) {
    return mix(prefix.substr(0, kLongestPrefix), 2);
  }
  bool may_have(Key key) const { return seen_[key]; }

 private:
  static constexpr std::size_t kLongestSuffix = 4;
  static constexpr std::size_t kLongestPrefix = 2;

  static Key mix(std::string_view bytes, std::uint64_t value) {
    for (const char c : bytes) value = value << 8 | static_cast<unsigned char>(c);
    return static_cast<Key>(value * 0x9E3779B97F4A7C15U >> 48);
  }

  std::bitset<65536> seen_;
};

}  // namespace mk2ninja

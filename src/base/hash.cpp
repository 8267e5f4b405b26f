#include "mk2ninja/base/hash.h"

#define XXH_INLINE_ALL
#include <xxhash.h>

#include <charconv>

namespace mk2ninja {

Hash hash_bytes(std::string_view bytes, Hash seed) {
  return XXH3_64bits_withSeed(bytes.data(), bytes.size(), seed);
}

std::string to_hex(Hash hash) {
  std::string digits(16, '0');
  for (auto digit = digits.rbegin(); hash != 0; ++digit, hash >>= 4) {
    *digit = "0123456789abcdef"[hash & 15];
  }
  return digits;
}

Hash from_hex(std::string_view text) {
  constexpr int kHexadecimal = 16;
  Hash hash = 0;
  std::from_chars(text.data(), text.data() + text.size(), hash, kHexadecimal);
  return hash;
}

}  // namespace mk2ninja

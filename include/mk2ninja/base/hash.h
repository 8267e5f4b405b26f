#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace mk2ninja {

using Hash = std::uint64_t;

/// The same on every machine and in every release: stored files are named by it.
Hash hash_bytes(std::string_view bytes, Hash seed = 0);

/// Sixteen hexadecimal digits.
std::string to_hex(Hash hash);

/// 0 if the text is no number.
Hash from_hex(std::string_view text);

}  // namespace mk2ninja

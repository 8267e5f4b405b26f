#pragma once

#include <cstdint>
#include <string_view>

namespace mk2ninja {

enum class ReuseMode : std::uint8_t { on, verify, off };

/// It takes the mode, and whether the goals are the default ones, down to sub-makes.
inline constexpr std::string_view kReuseVariable = "MK2NINJA_REUSE";

/// As that variable has it.
inline std::string_view word_for(ReuseMode mode) {
  if (mode == ReuseMode::on) return "on";
  return mode == ReuseMode::verify ? "verify" : "off";
}

}  // namespace mk2ninja

#pragma once

#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// Whether a call with these goals builds what a call without any would.
inline bool asks_for_default_goal(const Strings& goals, std::string_view default_goal) {
  return goals.empty() || (goals.size() == 1 && goals.front() == default_goal);
}

}  // namespace mk2ninja

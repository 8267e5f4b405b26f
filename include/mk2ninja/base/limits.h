// Bounds that turn a runaway makefile into an error. docs/limits.md states them for users.
#pragma once

#include <cstddef>

namespace mk2ninja {

inline constexpr std::size_t kMaxExpansionDepth = 50'000;
inline constexpr std::size_t kMaxEvalDepth = 10'000;
inline constexpr std::size_t kMaxIncludeDepth = 1'000;
inline constexpr std::size_t kMaxReferenceNesting = 2'000;
inline constexpr std::size_t kMaxValueBytes = std::size_t{256} << 20;
/// For the arguments of all function calls that are under way at one time.
inline constexpr std::size_t kMaxPendingBytes = std::size_t{1} << 30;
inline constexpr std::size_t kMaxPrerequisiteDepth = 200'000;
inline constexpr int kMaxRestarts = 1'000;
inline constexpr int kMaxMakeLevel = 500;

}  // namespace mk2ninja

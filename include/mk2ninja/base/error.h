#pragma once

#include <cstddef>
#include <cstdint>
#include <stdexcept>
#include <string>

#include "mk2ninja/base/name.h"

namespace mk2ninja {

/// A line of a makefile. The default is no place at all.
struct Location {
  Name file;
  std::uint32_t line = 0;

  explicit operator bool() const { return static_cast<bool>(file); }
  Location plus(std::size_t lines) const {
    return {file, line + static_cast<std::uint32_t>(lines)};
  }
  /// `file:line`
  std::string str() const { return file.str() + ":" + std::to_string(line); }
  /// The same for a line of a recipe, which has no place if its rule is built in.
  std::string str_or_builtin() const { return file ? str() : "<builtin>"; }
  bool operator==(const Location&) const = default;
  auto fields() { return std::tie(file, line); }
};

enum class ExitCode { success = 0, out_of_date = 1, failure = 2 };

/// Ends the run. It reaches the top and is printed once, in make's form.
class Error : public std::runtime_error {
 public:
  explicit Error(const std::string& message) : std::runtime_error(message) {}
  Error(Location location, const std::string& message, std::string hint = {})
      : std::runtime_error(message), location_(location), hint_(std::move(hint)) {}

  Location location() const { return location_; }
  /// Advice that is shown on a terminal only.
  const std::string& hint() const { return hint_; }

 private:
  Location location_;
  std::string hint_;
};

/// Ends the run after the cause has been printed.
struct Stop {
  ExitCode code = ExitCode::failure;
};

// Bounds that turn a runaway makefile into an error. docs/limits.md states them for users.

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

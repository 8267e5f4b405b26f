#pragma once

#include <functional>
#include <map>
#include <optional>
#include <string>
#include <string_view>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// How a child's environment differs from ours: a new value, or none to remove the variable.
using EnvironmentChanges = std::map<std::string, std::optional<std::string>, std::less<>>;

/// Whether a make sets this variable for the makes below it, as it does MAKEFLAGS.
bool is_set_by_make(std::string_view name);

/// A copy of environment variables. Changing it does not change the process.
class Environment {
 public:
  using Entries = std::map<std::string, std::string, std::less<>>;

  static Environment of_process();

  const std::string* find(std::string_view name) const;
  /// Empty if the variable is not set.
  std::string_view get(std::string_view name) const;
  /// The folder that a variable such as XDG_CACHE_HOME names, or else `below_home` in HOME. It is
  /// empty unless one of the two is absolute.
  std::string user_folder(std::string_view variable, std::string_view below_home) const;
  void set(std::string_view name, std::string_view value);
  void unset(std::string_view name);
  void apply(const EnvironmentChanges& changes);
  const Entries& entries() const { return entries_; }

  /// `NAME=value` for each variable, with `changes` applied.
  Strings for_child(const EnvironmentChanges& changes) const;

 private:
  Entries entries_;
};

}  // namespace mk2ninja

// Make's catalogue of built-in variables and rules.
#pragma once

#include <span>
#include <string_view>

namespace mk2ninja {

struct BuiltinVariable {
  std::string_view name;
  std::string_view value;
};

struct BuiltinSuffixRule {
  std::string_view name;  ///< Such as `.c.o`.
  std::string_view recipe;
};

struct BuiltinPatternRule {
  std::string_view target;
  std::string_view prerequisites;
  std::string_view recipe;
  bool terminal = false;
};

std::span<const BuiltinVariable> builtin_variables();
/// What `.POSIX` changes.
std::span<const BuiltinVariable> posix_variables();
std::span<const BuiltinSuffixRule> builtin_suffix_rules();
std::span<const BuiltinPatternRule> builtin_pattern_rules();
std::string_view builtin_suffixes();
/// The variables that the built-in rules use and that have no default, separated by spaces.
std::string_view builtin_flag_names();

}  // namespace mk2ninja

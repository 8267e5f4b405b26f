// What differs between two terminals, logins or CI jobs: some variables, the host's name and the
// terminal's width.
//
// These are not in the key of a record. The record says which of them its step may have used, and
// holds a hash of their values.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <tuple>

#include "mk2ninja/base/text.h"
#include "mk2ninja/os/process.h"

namespace mk2ninja {

/// Each of these names stands for its variable and for what a system call tells.
inline constexpr std::string_view kHostName = "HOSTNAME";
inline constexpr std::string_view kTerminalWidth = "COLUMNS";

/// Whether the variable only tells a sub-make how to work, as MAKEFLAGS does. The cache takes these
/// for volatile too, so that `-j` makes no difference to it.
bool is_steering_make(std::string_view name);
/// What a key has of a `NAME=value` entry. It is empty if the variable does not count.
std::string part_in_key(std::string_view entry);

/// The volatile inputs that a step may have used, whether or not they were set.
class VolatileUse {
 public:
  /// Ignores a name that is not volatile.
  void add(std::string_view name);
  /// Adds each one that stands in `text` as a word.
  void add_names_in(std::string_view text);
  void add_all() { has_all_ = true; }
  void add(const VolatileUse& other);

  bool includes(std::string_view name) const;
  bool includes_all() const { return has_all_; }
  bool operator==(const VolatileUse&) const = default;
  auto fields() { return std::tie(names_, has_all_); }

 private:
  Strings names_;  // Sorted.
  bool has_all_ = false;
};

/// The values that one command would find.
class VolatileInputs {
 public:
  VolatileInputs() = default;
  explicit VolatileInputs(const Launch& launch);

  Hash digest(const VolatileUse& use) const;

 private:
  std::map<std::string, Hash, std::less<>> values_;
};

}  // namespace mk2ninja

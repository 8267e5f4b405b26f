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

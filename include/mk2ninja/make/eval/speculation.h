// Expansion ahead of time, which must have no effect on anything.
//
//     out: ; echo $(CC) $(shell date)      It gives `echo cc `, and `$(shell)` is deferred.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/base/error.h"
#include "mk2ninja/base/name.h"
#include "mk2ninja/os/console.h"

namespace mk2ninja {

/// One line from `$(info)`, or a warning.
struct Message {
  Stream stream = Stream::out;
  Location location;
  std::string text;
  bool operator==(const Message&) const = default;
};

/// What a speculation has left to the real expansion, since it has an effect or depends on the
/// moment.
enum class Deferred : std::uint8_t {
  nothing,
  shell,
  file,
  eval,
  error,
  info,
  warning,
  undefined_variable,  ///< The warning of `--warn-undefined-variables`.
  wildcard,
  realpath,
  variable_names,       ///< `$(.VARIABLES)`
  newer_prerequisites,  ///< `$?`, which is expanded as it would be in a first build.
};

/// Words that can follow "its recipe uses", such as `$(shell)`.
std::string_view spelling_of(Deferred deferred);

/// While the evaluator's context has one of these, whatever would have an effect or look at a file
/// gives no text, and is noted here.
struct Speculation {
  Deferred deferred = Deferred::nothing;  ///< The first such thing.
  std::vector<Name> assigned;             ///< The variables that an `$(eval)` would set.
  bool evals_more = false;                ///< An `$(eval)` would do something other than assign.
  bool may_look = false;                  ///< `$(wildcard)` and `$(realpath)` are answered.
  bool mentions_make = false;             ///< `$(MAKE)` has been looked up.
  bool reads_goals = false;               ///< `$(MAKECMDGOALS)` has been looked up.
  bool reads_flags = false;               ///< `$(MAKEFLAGS)` or `$(MFLAGS)` has been looked up.
  /// If set, it gets each name that is looked up before the recipe assigns it.
  std::vector<Name>* reads = nullptr;
  /// If set, it gets what would be printed, which then does not count as deferred.
  std::vector<Message>* messages = nullptr;

  /// Whether the real expansion would give the same text, and do nothing more.
  bool is_exact() const { return deferred == Deferred::nothing; }
  /// Whether the first thing that was deferred has left a gap in the text.
  bool lacks_text() const { return !is_exact() && deferred != Deferred::newer_prerequisites; }
};

}  // namespace mk2ninja

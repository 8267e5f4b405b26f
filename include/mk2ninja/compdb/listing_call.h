// What the processes of one listing of sub-makes share: the arguments that each hands down, and a
// log. A line of the log is the hash of a make that has been listed, or else a directory, a tab and
// why that directory cannot be listed.
#pragma once

#include <string>
#include <string_view>

#include "mk2ninja/cli/runtime.h"

namespace mk2ninja {

inline constexpr std::string_view kListCompilesOption = "--list-compiles";

/// What a listing hands down. It travels as arguments, since a recipe may clear the environment.
struct ListingCall {
  std::string compile_database;
  std::string state_folder;
  std::string log;
  bool is_partial = false;  ///< The variables from the make above may be incomplete.

  /// The start of a shell command that lists a sub-make.
  std::string format() const;
  /// Removes our own words from those after the option. Throws if there are none.
  static ListingCall take_from(Strings& words);
};

/// Notes this make in the log. Returns whether the same one has been listed before.
bool is_repeated(const Runtime& runtime, const ListingCall& call);
/// Leaves a message for the top make to print.
void note_unlisted(const ListingCall& call, std::string_view directory, std::string_view reason);
/// Prints the first such message about each directory.
void report_unlisted(Runtime& runtime, const ListingCall& call);

}  // namespace mk2ninja

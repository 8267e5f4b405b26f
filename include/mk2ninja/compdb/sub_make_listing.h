// Lists the compiles of sub-makes ahead of a build. A line that calls make gets a dry run, with us
// in the place of make:
//
//     ./configure && $(MAKE) -C lib
//     true && mk2ninja --list-compiles ... -C lib
//
// That process reads its makefiles without remaking them, and does the same for its own goals.
#pragma once

#include <span>
#include <string>
#include <string_view>

#include "mk2ninja/cli/runtime.h"
#include "mk2ninja/compdb/compile_lister.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

// What the processes of one listing of sub-makes share: the arguments that each hands down, and a
// log. A line of the log is the hash of a make that has been listed, or else a directory, a tab and
// why that directory cannot be listed.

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

/// The top make calls this. It lists these targets and their sub-makes, and says which cannot be
/// listed.
void list_sub_makes(Session& session, std::span<Node* const> targets);

/// A sub-make calls this, with a session that has read nothing yet. Throws if its makefiles cannot
/// be read.
void list_goals(Session& session, const ListingCall& call);

}  // namespace mk2ninja

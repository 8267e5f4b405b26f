// Lists the compiles of sub-makes ahead of a build. A line that calls make gets a dry run, with us
// in the place of make:
//
//     ./configure && $(MAKE) -C lib
//     true && mk2ninja --list-compiles ... -C lib
//
// That process reads its makefiles without remaking them, and does the same for its own goals.
#pragma once

#include "mk2ninja/compdb/compile_lister.h"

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

/// Leaves a message for the top make to print.
void note_unlisted(const ListingCall& call, std::string_view directory, std::string_view reason);

/// A translation calls this. It lists the sub-makes under the default goals, and says which cannot
/// be listed. A regeneration leaves that to its build.
void list_sub_makes(Session& session, CompileDatabase& database,
                    std::span<const TranslatedRecipe> recipes);

/// A sub-make calls this, with a session that has read nothing yet. Throws if its makefiles cannot
/// be read.
void list_goals(Session& session, CompileDatabase& database, const ListingCall& call);

}  // namespace mk2ninja

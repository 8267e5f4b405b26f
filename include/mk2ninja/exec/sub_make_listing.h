// Lists the compiles of sub-makes ahead of a build. A line that calls make is rehearsed, with us in
// the place of make:
//
//     ./configure && $(MAKE) -C lib
//     true && mk2ninja --list-compiles ... -C lib
//
// That process reads its makefiles without remaking them, and does the same for its own goals.
#pragma once

#include <span>

#include "mk2ninja/exec/compile_lister.h"
#include "mk2ninja/exec/session.h"

namespace mk2ninja {

inline constexpr std::string_view kListCompilesOption = "--list-compiles";

/// What a listing hands down. It travels as arguments, since a recipe may clear the environment.
struct ListingCall {
  std::string compile_database;
  std::string state_folder;
  /// The file in which all processes of one listing note what they have seen and what they lack.
  std::string log;
  bool is_partial = false;  ///< The variables from the make above may be incomplete.

  std::string format() const;
  /// Removes our own words from those after the option. Throws if there are none.
  static ListingCall take_from(Strings& words);
};

/// For the top make: lists these targets and their sub-makes, and says which cannot be listed.
void list_sub_makes(Session& session, std::span<Node* const> targets);

/// For a sub-make, whose session has read nothing yet. Throws if its makefiles cannot be read.
void list_goals(Session& session, const ListingCall& call);

/// Leaves a message for the top make to print.
void note_unlisted(const ListingCall& call, std::string_view directory, std::string_view reason);

}  // namespace mk2ninja

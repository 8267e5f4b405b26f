// What a traced program wants with a directory. The trace cannot show that, so we guess it from the
// program's name and arguments.
//
//     cat *.in > all.txt      The shell lists the whole directory, but only `*.in` matters to it.
//
// Each guess says what a mistake costs. None makes a build less safe than it is without an audit.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/text.h"
#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

/// A traced program, as it was started.
struct StartedProgram {
  std::string name;
  Invocation call;

  /// `words` start with the name that the program was told it has.
  static StartedProgram of(std::string_view name, Strings words);
};

/// The wildcards for the entries that a program wants when it lists `directory`. Nothing if the
/// listing may be only a search, as an interpreter's for its modules. Too many entries cost a
/// needless finding, and too few a missed one.
std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory);
Strings all_entries();

/// Whether a program that has asked for a directory would make it if it were missing. A wrong yes
/// costs a missed finding.
bool would_make_directory(const StartedProgram& program, std::string_view directory);
/// `mkdir` without `-p`. A wrong no costs a missed finding.
bool is_plain_mkdir(const StartedProgram& program);

}  // namespace mk2ninja

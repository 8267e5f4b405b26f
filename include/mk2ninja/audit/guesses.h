// What a trace cannot show, and the audit guesses from names and arguments. Each guess says what a
// mistake costs. None makes a build less safe than it is without an audit.
#pragma once

#include <optional>
#include <string>

#include "mk2ninja/base/text.h"

namespace mk2ninja {

/// A traced program, as it was started.
struct StartedProgram {
  std::string name;
  Strings arguments;
};

/// The wildcards for the entries that a program wants when it lists `directory`. Nothing if the
/// listing may be only a search, as an interpreter's for its modules. Too many entries cost a
/// needless finding, and too few a missed one.
std::optional<Strings> entries_wanted(const StartedProgram& program, const std::string& directory,
                                      const std::string& working_directory);
Strings all_entries();
/// Whether its listings say nothing, even of a directory in which it touches no file.
bool lists_only_to_search(const StartedProgram& program);

/// Whether a program that has asked for a directory would make it if it were missing. A wrong yes
/// costs a missed finding.
bool would_make_directory(const StartedProgram& program, std::string_view directory);
/// `mkdir` without `-p`. A wrong no costs a missed finding.
bool is_plain_mkdir(const StartedProgram& program);

/// Whether a variable of this name gives a folder for caches or temporary files.
bool names_scratch_folder(std::string_view variable);
/// Whether this directory is such a folder by its path alone. Races in it are not reported.
bool is_scratch_folder(std::string_view path);
/// Where compilers and their libraries are. What nobody writes there is not kept.
bool is_system_file(std::string_view path);

}  // namespace mk2ninja

// What a recipe's text shows that it does to files.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mk2ninja/command/compilers.h"
#include "mk2ninja/command/invocation.h"

namespace mk2ninja {

// Reads the scripts of sed, as far as it takes to know that they touch no other file.

/// Whether each command of the script is known, and only edits the text that passes through. The
/// commands `w`, `r` and `e`, and the same flags of `s`, are not among those.
bool only_edits_text(std::string_view script);

/// The same for all scripts of a call of sed.
bool only_edits_text(const Invocation& sed);

/// Those up to `read` change nothing.
enum class FileUse : std::uint8_t {
  test,  ///< It is asked about.
  compare,
  read,         ///< Also any name that an unknown program is given.
  replace,      ///< It is written anew.
  maybe_write,  ///< It follows the `-o` of an unknown program.
  touch,
  alter,             ///< It is added to, changed in place or removed.
  ensure_directory,  ///< As by `mkdir -p`.
  make_directory,    ///< As by `mkdir`, which fails if it is there.
};

struct RecipeEffects {
  struct File {
    FileUse use;
    std::string path;  ///< Without `.` and `..`.
  };
  /// A change to a directory stands for one to anything below it.
  std::vector<File> files;
  /// An unknown program may do anything at all, and `files` has only what the text shows.
  bool runs_unknown_program = false;
  /// It looks as if it removes files that it does not name, such as our state folder.
  bool sweeps_tree = false;

  /// `compiles` are those among the commands.
  static RecipeEffects of(std::span<const std::string_view> lines,
                          std::span<const CompileCommand> compiles = {});

  bool has(FileUse use, std::string_view path) const;
  /// The files that it writes, and the directories that it makes.
  Strings made_files() const;
  /// False only if all that it does is to read, print, wait and make directories.
  bool may_change_files() const;
};

inline bool changes_file(FileUse use) {
  return use == FileUse::replace || use == FileUse::maybe_write || use == FileUse::touch ||
         use == FileUse::alter;
}

/// Whether a program of the table has a script or an action that reaches beyond its operands.
bool acts_unseen(const Invocation& call);

}  // namespace mk2ninja

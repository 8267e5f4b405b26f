// The one table of programs: for each, the options that we understand and what they mean.
//
// A program, an option or a subcommand that is not here is unknown. Its step always runs, and its
// recipe may change any file. That costs time and never a result, so the table lists what is safe
// and need not think of what is dangerous. compat-suite/tool-test compares it with the real tools.
#pragma once

#include <cstdint>
#include <span>
#include <string_view>

namespace mk2ninja {

/// What an argument means.
enum class Meaning : std::uint8_t {
  operand,
  plain,      ///< It changes nothing that the other meanings describe.
  excluded,   ///< It is unknown, although a wider pattern of the row would match it.
  last,       ///< All words after its value are operands.
  only_asks,  ///< As in `command -v`, the operand is not run.
  stamps,     ///< The times, sizes or inodes of files show in the result.
  untracked,  ///< With the value `no`, it takes back `kTakesTimeForEntries`.
  host_name,  ///< It takes back `kIgnoresHostName`.
  all_entries,
  script,       ///< Its value is the script or pattern, so the first operand is none.
  script_file,  ///< The same for a file that has it.
  in_place,     ///< The operands are changed. Its value is the suffix for their backups.
  keeps,        ///< What is at the destination may stay, in part or as a whole.
  force,        ///< It does the same whether or not its file is there.
  permissions,
  parents,      ///< The directories on the way are made too.
  directories,  ///< The operands are directories to make.
  target_directory,
  output,
  acts,             ///< It changes files that no argument names.
  command_follows,  ///< As after `-exec`, the next words are a command that it runs.
  // Those of compilers.
  makes_object,
  makes_assembly,
  only_preprocesses,
  only_checks,  ///< Or it only answers a question. It writes no output.
  language,
  writes_depfile,
  depfile,
  preprocessor_options,
  include_directory,
  library_directory,
  library,
};

/// How a program reads its arguments.
enum class Syntax : std::uint8_t {
  operands,     ///< It has no options.
  getopt,       ///< Short options may be joined, and options may follow operands.
  leading,      ///< The same, but the first operand ends the options.
  subcommand,   ///< The first operand names the row for the rest, as in `git:status`.
  whole_words,  ///< Each option is a word of its own, as for a compiler or find.
};

/// What a program does with its operands. Unless this is `anything`, it changes no other file.
enum class Operands : std::uint8_t {
  anything,
  no_files,
  tested,
  compared,
  read,
  pattern_then_read,
  sed_script_then_read,
  copied,
  moved,
  replaced,
  touched,
  altered,
  directories,
  archived,
  compiled,
  command,           ///< It runs them, and does nothing else that a build could notice.
  command_and_more,  ///< It runs them, or something like them.
};

/// Programs of one family speak one language, or share a habit that has no trait.
enum class Family : std::uint8_t {
  plain,
  shell,
  bash,
  compiler,
  clang,
  nasm,
  awk,
  git,
  cmake,
  find,
  ls,
  mktemp,
  xargs,
  env,
  printenv,
  getconf,
  libtool,
  stat,
};

using Traits = unsigned;
/// Its system calls show all that it depends on, so its runs may be recorded and skipped.
inline constexpr Traits kTraceable = 1U << 0U;
/// It asks about a directory only to learn its type, mode and owner.
inline constexpr Traits kIgnoresDirectoryStamps = 1U << 1U;
/// The same for any other file, but it may ask whether that is empty.
inline constexpr Traits kIgnoresFileStamps = 1U << 2U;
/// It skips a directory whose time it knows, so what counts are that directory's entries.
inline constexpr Traits kTakesTimeForEntries = 1U << 3U;
/// It reads the clock on every start, whether or not it has a use for the time.
inline constexpr Traits kIdleClock = 1U << 4U;
/// It may run although no build was asked for: it writes nothing, starts nothing, and ends.
inline constexpr Traits kHarmless = 1U << 5U;
/// No argument at all makes it write or start something, so it may have ones that a shell expands.
inline constexpr Traits kAnyArguments = 1U << 6U;
/// People install it in many places, and not only among the system's programs.
inline constexpr Traits kAnywhere = 1U << 7U;
/// It takes a lock only if that is free, and writes only what spares a later run some work.
inline constexpr Traits kOptionalLocks = 1U << 8U;
/// It asks for the machine's names, but shows nothing of the host's.
inline constexpr Traits kIgnoresHostName = 1U << 9U;
/// It is not traceable for a record, but the cache may go by its other traits.
inline constexpr Traits kStorable = 1U << 10U;
/// Projects build it for themselves, from one widely copied source.
inline constexpr Traits kBuiltInTree = 1U << 11U;
/// It starts no other program, and looks at nothing that `TraceListener::Shortcut` leaves out.
inline constexpr Traits kLeaf = 1U << 12U;
/// It asks about a file that it is about to write, but then does the same whatever was there.
inline constexpr Traits kOverwrites = 1U << 13U;
/// It removes an old output before it writes the new one.
inline constexpr Traits kUnlinksOutput = 1U << 14U;
inline constexpr Traits kMakesLinks = 1U << 15U;
/// It makes only temporary files with O_EXCL, and invents their names.
inline constexpr Traits kInventsNames = 1U << 16U;
/// It goes by the times of an archive's members, unless the archive is deterministic.
inline constexpr Traits kStampsArchive = 1U << 17U;
/// The order of a directory's entries does not show in its result.
inline constexpr Traits kSortsEntries = 1U << 18U;
/// It asks for its working directory only to compare paths.
inline constexpr Traits kIgnoresDirectory = 1U << 19U;
/// It expands macros, or passes on the options for that.
inline constexpr Traits kPreprocesses = 1U << 20U;
/// Unless it overwrites, it compares files, and may settle that by their sizes or inodes alone.
inline constexpr Traits kComparesFiles = 1U << 21U;

/// Options of one meaning, with blanks between them:
///
///     -f        takes no value
///     -m=       takes one: the next word, the text after `=`, or for getopt the rest of the word
///     -I+       takes the rest of the word, or else the next word
///     --color?  may have a value, but not in the next word
///     -W*       stands for any word that begins so
///     -#        is a dash and a number
struct OptionGroup {
  Meaning meaning = Meaning::plain;
  std::string_view spellings;
};

struct ProgramRow {
  std::string_view names;
  Syntax syntax = Syntax::operands;
  Operands operands = Operands::anything;
  Traits traits = 0;
  std::string_view plain_options;
  std::span<const OptionGroup> other_options;
  Family family = Family::plain;

  bool has(Traits wanted) const { return (traits & wanted) != 0; }
  bool is_shell() const { return family == Family::shell || family == Family::bash; }
  bool is_compiler() const {
    return family == Family::compiler || family == Family::clang || family == Family::nasm;
  }
};

std::span<const ProgramRow> program_table();

}  // namespace mk2ninja

#include "mk2ninja/reuse/known_tools.h"

#include "mk2ninja/base/words.h"
#include "mk2ninja/host/kernel_files.h"

namespace mk2ninja {

namespace {

using enum ToolFamily;

struct ToolRow {
  ToolFamily family;
  std::string_view names;
};

/// A tool is `plain` if its system calls show all that it depends on.
constexpr ToolRow kTools[] = {
    {plain,
     "arch b2sum base64 basename bc cat chmod cksum cmp comm cut date dc dirname echo egrep env "
     "expand expr false fgrep fmt fold getconf getopt grep head hostname id install join ln md5sum "
     "mkdir nl nproc od paste pkg-config pkgconf printenv printf pwd readlink realpath rev rm "
     "rmdir sed seq sha1sum sha256sum sha512sum sort tac tail tee touch tr true uname uniq wc "
     "which whoami"},
    {plain, "ccache distcc icecc"},  // launchers.h says what they may do besides.
    {shell, "dash"},
    {bash, "bash"},
    {test, "test ["},
    {compiler,
     "as c++ cc cc1 cc1plus collect2 cpp g++ gcc ld ld.bfd ld.gold nasm nm objcopy objdump readelf "
     "size strings yasm"},
    {clang, "clang clang++"},
    {awk, "awk gawk mawk"},
    {git, "git"},
    {cmake, "cmake"},
    {find, "find"},
    {ls, "ls"},
    {copier, "cp mv"},
    {diff, "diff"},
    {mktemp, "mktemp"},
    {xargs, "xargs"},
};

/// What a sign shows the tool's result to depend on.
enum class Meaning : std::uint8_t { stamps, inodes, process_id, clock, random, input, varies };

/// Where a word counts.
enum class Scope : std::uint8_t { whole_argument, any_text };

/// Words that show what a tool depends on. A tilde stands for a blank.
struct Sign {
  ToolFamily family;
  Meaning meaning;
  Scope scope;
  std::string_view words;
};

using enum Scope;

/// The signs of `shell` also hold for bash, and those of `compiler` for clang.
constexpr Sign kSigns[] = {
    {shell, Meaning::stamps, any_text, "-nt -ot"},
    {shell, Meaning::inodes, any_text, "-ef"},
    {shell, Meaning::process_id, any_text, "$$ ${$} $! BASHPID"},
    {shell, Meaning::varies, any_text, "PPID OLDPWD SHLVL"},
    {shell, Meaning::input, any_text, "-t~0"},
    {bash, Meaning::clock, any_text, "SECONDS EPOCHSECONDS EPOCHREALTIME %( @P}"},
    {bash, Meaning::random, any_text, "RANDOM SRANDOM"},
    {test, Meaning::stamps, whole_argument, "-nt -ot -ef"},
    {test, Meaning::varies, whole_argument, "-N -t"},
    {plain, Meaning::varies, whole_argument, "_AVPHYS_PAGES"},
    {compiler, Meaning::clock, any_text,
     "__TIME__ __TIMESTAMP__ __TIME_NUM__ __UTC_TIME__ __POSIX_TIME__"},
    {compiler, Meaning::clock, whole_argument, "-ftime-report -time --statistics --stats"},
    {awk, Meaning::clock, any_text, "systime strftime"},
    {awk, Meaning::random, any_text, "rand srand PROCINFO"},
    {git, Meaning::clock, any_text,
     "=relative =human =~relative =~human :relative %ar %cr %ah %ch @{"},
    {git, Meaning::clock, whole_argument,
     "relative human --relative-date --since --until --after --before --since-as-filter var "
     "archive commit-tree"},
    {cmake, Meaning::clock, any_text, "TIMESTAMP"},
    {cmake, Meaning::clock, whole_argument, "time"},
    {cmake, Meaning::random, any_text, "RANDOM cmake_host_system_information"},
    {find, Meaning::stamps, whole_argument,
     "-cnewer -size -links -inum -samefile -printf -fprintf"},
    {find, Meaning::clock, whole_argument,
     "-amin -atime -anewer -cmin -ctime -mmin -mtime -used -ls -fls -newerat -newerct -newermt "
     "-newerBt"},
};

bool belongs_to(ToolFamily family, ToolFamily wider) {
  return family == wider || (family == bash && wider == shell) ||
         (family == clang && wider == compiler);
}

std::optional<ToolFamily> family_of(std::string_view name) {
  for (const ToolRow& row : kTools) {
    if (is_word_of(name, row.names)) return row.family;
  }
  return std::nullopt;
}

/// Whether `word` is in `text`, and is no part of a longer name.
bool has_whole_word(std::string_view text, std::string_view word) {
  const bool starts_name = is_word_char(word.front()) || word.front() == '-' || word.front() == '/';
  for (std::size_t at = 0; (at = text.find(word, at)) != kNotFound; ++at) {
    const std::size_t end = at + word.size();
    const bool joins_before = starts_name && at > 0 && is_word_char(text[at - 1]);
    const bool joins_after = is_word_char(word.back()) && !word.starts_with('%') &&
                             end < text.size() && is_word_char(text[end]);
    if (!joins_before && !joins_after) return true;
  }
  return false;
}

/// `gcc-12` and `gcc-12.2` give `gcc`.
std::string_view without_version(std::string_view name) {
  const std::size_t dash = name.find_last_not_of("0123456789.");
  return dash != kNotFound && name[dash] == '-' ? name.substr(0, dash) : name;
}

}  // namespace

std::optional<Tool> Tool::named(std::string_view file_name) {
  const std::string_view name = without_version(file_name);
  std::optional<ToolFamily> family = family_of(name);
  if (!family && std::count(name.begin(), name.end(), '-') >= 2) {
    family = family_of(name.substr(name.rfind('-') + 1));
    if (family != compiler && family != clang) return std::nullopt;
  }
  if (!family) return std::nullopt;
  Tool tool;
  tool.family_ = *family;
  return tool;
}

void Tool::read_arguments(const Strings& arguments) {
  for (const std::string& argument : arguments) {
    look_for_signs(argument, true);
    for (const std::string_view folder : kernel_folders()) {
      names_system_files_ |= has_whole_word(argument, folder);
    }
    if (argument.starts_with('-')) read_short_options(argument.substr(1));
  }
}

void Tool::read_short_options(std::string_view word) {
  if (family_ == copier) sees_stamps_ |= contains(word, 'u');
  if (family_ == find) sees_stamps_ |= word.starts_with("newer");
  if (family_ != ls || word.find_first_not_of("1AFRadpr") == kNotFound) return;
  sees_stamps_ = true;
  if (contains(word, 'u') || contains(word, "time=")) obstacle_.raise(Reason::clock, "ls");
}

void Tool::read_input(std::string_view text) {
  constexpr std::size_t kLongestSign = 32;
  end_of_input_ += text;
  look_for_signs(end_of_input_, false);
  // The rest of a name that is cut here would look like a word of its own.
  std::size_t start = end_of_input_.size() - std::min(end_of_input_.size(), kLongestSign);
  for (std::size_t left = kLongestSign; start > 0 && left > 0 && !is_space(end_of_input_[start]);
       --left) {
    --start;
  }
  end_of_input_.erase(0, start);
}

void Tool::look_for_signs(std::string_view text, bool is_argument) {
  for (const Sign& sign : kSigns) {
    if (!belongs_to(family_, sign.family) || (sign.scope == whole_argument && !is_argument)) {
      continue;
    }
    for (const std::string_view spelling : Words(sign.words)) {
      const std::string word = replace_all(spelling, "~", " ");
      if (sign.scope == any_text ? !has_whole_word(text, word)
                                 : text.substr(0, text.find('=')) != word) {
        continue;
      }
      sees_stamps_ |= sign.meaning == Meaning::stamps;
      sees_inodes_ |= sign.meaning == Meaning::inodes;
      sees_process_id_ |= sign.meaning == Meaning::process_id;
      if (sign.meaning == Meaning::clock) obstacle_.raise(Reason::clock, word);
      if (sign.meaning == Meaning::random) obstacle_.raise(Reason::random, word);
      if (sign.meaning == Meaning::input) obstacle_.raise(Reason::input);
      if (sign.meaning == Meaning::varies) obstacle_.raise(Reason::output_varies);
    }
  }
}

bool Tool::runs_its_input() const {
  return std::any_of(std::begin(kSigns), std::end(kSigns), [this](const Sign& sign) {
    return belongs_to(family_, sign.family) && sign.scope == any_text;
  });
}

bool Tool::always_reads_clock() const {
  return has(std::initializer_list<ToolFamily>{bash, compiler, clang, awk, git, cmake, find, ls},
             family_);
}

bool Tool::sees_stamps(bool of_directory) const {
  // A directory has no hard links, so its path stands for its inode.
  return sees_stamps_ ||
         (!of_directory && (sees_inodes_ || family_ == git || family_ == cmake || family_ == diff));
}

}  // namespace mk2ninja

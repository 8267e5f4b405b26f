#include "mk2ninja/reuse/tool_run.h"

#include "mk2ninja/base/guesses.h"
#include "mk2ninja/base/paths.h"
#include "mk2ninja/command/invocation.h"
#include "mk2ninja/os/files.h"
#include "mk2ninja/os/proc.h"

namespace mk2ninja {
namespace {

// The words in a script or a source which show that a tool depends on more than files.
//
// A trace shows that a program asked for the time, but not whether it used the answer, and many ask
// on every start. No list of what is safe can cover a whole language, so here alone we list what is
// not. Risk: if a word is missing, or a script puts it together, its step may be skipped.

struct ImpurityMarker {
  enum class Kind : std::uint8_t { stamps, inodes, process_id, clock, random, input, varies };
  Kind kind = Kind::varies;
  std::string word;
};

struct MarkerRow {
  Family family;
  ImpurityMarker::Kind kind;
  std::string_view words;  ///< A tilde stands for a blank.
};

/// The rows of `shell` also hold for bash, and those of `compiler` for clang.
constexpr MarkerRow kMarkers[] = {
    {Family::shell, ImpurityMarker::Kind::stamps, "-nt -ot"},
    {Family::shell, ImpurityMarker::Kind::inodes, "-ef"},
    {Family::shell, ImpurityMarker::Kind::process_id, "$$ ${$} $! BASHPID"},
    {Family::shell, ImpurityMarker::Kind::varies, "PPID OLDPWD SHLVL"},
    {Family::shell, ImpurityMarker::Kind::input, "-t~0"},
    {Family::bash, ImpurityMarker::Kind::clock,
     "SECONDS EPOCHSECONDS EPOCHREALTIME %( @P} [~-N test~-N"},
    {Family::bash, ImpurityMarker::Kind::random, "RANDOM SRANDOM"},
    {Family::getconf, ImpurityMarker::Kind::varies, "_AVPHYS_PAGES"},
    {Family::compiler, ImpurityMarker::Kind::clock,
     "__TIME__ __TIMESTAMP__ __TIME_NUM__ __UTC_TIME__ __POSIX_TIME__"},
    {Family::compiler, ImpurityMarker::Kind::stamps, "GCC~dependency"},
    {Family::awk, ImpurityMarker::Kind::clock, "systime strftime"},
    {Family::awk, ImpurityMarker::Kind::random, "rand srand PROCINFO"},
    {Family::git, ImpurityMarker::Kind::clock,
     "=relative =human =~relative =~human :relative :human auto: %ar %cr %ah %ch @{"},
    {Family::cmake, ImpurityMarker::Kind::clock, "TIMESTAMP"},
    {Family::cmake, ImpurityMarker::Kind::random, "RANDOM cmake_host_system_information"},
    {Family::find, ImpurityMarker::Kind::clock, "%a %A"},
};

bool belongs_to(Family family, Family wider) {
  return family == wider || (family == Family::bash && wider == Family::shell) ||
         (family == Family::clang && wider == Family::compiler);
}

/// Its macros are not there as text, so any of them may tell the time.
bool is_precompiled(const std::string& path) {
  constexpr std::size_t kMagicSize = 4;
  return is_one_of(suffix_of(path), {".gch", ".pch", ".gcm", ".pcm"}) ||
         is_one_of(read_start(path, kMagicSize), {"gpch", "CPCH"});
}

/// The driver of a compiler makes up the arguments of its own parts from those that it was given.
bool is_part_of_compiler(const ProgramRow& row, const ToolRun& parent) {
  return parent.is_compiler() && row.is_compiler() &&
         (row.plain_options.empty() || row.family == Family::clang);
}

/// Whether what the tools of this family read is a script or a source.
bool has_markers(Family family) {
  return std::ranges::any_of(
      kMarkers, [family](const MarkerRow& row) { return belongs_to(family, row.family); });
}

std::vector<ImpurityMarker> find_markers(Family family, std::string_view text) {
  std::vector<ImpurityMarker> found;
  for (const MarkerRow& row : kMarkers) {
    if (!belongs_to(family, row.family)) continue;
    for (const std::string_view spelling : Words(row.words)) {
      std::string word = replace_all(spelling, "~", " ");
      if (has_whole_word(text, word)) found.push_back({row.kind, std::move(word)});
    }
  }
  return found;
}

}  // namespace

ToolRun::ToolRun(const ProgramRow& row, const Strings& words, const Strings& environment,
                 const ToolRun& parent) {
  const Invocation call = Invocation::as(row, words);
  row_ = call.row;
  traits_ = row_->traits;
  std::string unknown = call.unknown_word;
  for (const std::string& operand : call.values_of(Meaning::operand)) {
    if (row.is_compiler() && operand.starts_with('@')) unknown = "@FILE";
  }
  if (!unknown.empty() && !is_part_of_compiler(row, parent)) {
    not_cacheable_.raise(MissReason::unknown_option,
                         concat(file_part(call.program()), " ", unknown));
  }
  if (call.has(Meaning::stamps)) count_stamps();
  if (call.last_value_of(Meaning::untracked) == "no") traits_ &= ~kTakesTimeForEntries;
  for (const std::string& word : words) {
    look_for_markers(word);
    for (const std::string_view folder : kernel_folders()) {
      names_system_files_ |= has_whole_word(word, folder);
    }
  }
  // A script may come in a variable. A compiler takes no source from there.
  if (!runs_its_input() || is_compiler()) return;
  std::string values;
  for (const std::string_view entry : environment) {
    values.append(entry.substr(entry.find('=') + 1)).push_back('\n');
  }
  look_for_markers(values);
}

void ToolRun::read_input(std::string_view text) {
  constexpr std::size_t kLongestMarker = 32;
  end_of_input_ += text;
  look_for_markers(end_of_input_);
  // The rest of a name that is cut here would look like a word of its own.
  std::size_t start = end_of_input_.size() - std::min(end_of_input_.size(), kLongestMarker);
  for (std::size_t left = kLongestMarker; start > 0 && left > 0 && !is_space(end_of_input_[start]);
       --left) {
    --start;
  }
  end_of_input_.erase(0, start);
}

void ToolRun::will_open(const std::string& path) {
  if (!is_compiler() || guess::is_shared_library(path)) return;
  if (is_precompiled(path)) return not_cacheable_.raise(MissReason::precompiled_header, path);
  // Clang maps its larger sources into memory, so no read shows them.
  if (family() == Family::clang) read_input(read_file(path).text);
}

void ToolRun::look_for_markers(std::string_view text) {
  using Kind = ImpurityMarker::Kind;
  for (const auto& [kind, word] : find_markers(family(), text)) {
    if (kind == Kind::stamps) count_stamps();
    // A directory has no hard links, so its path stands for its inode.
    if (kind == Kind::inodes) traits_ &= ~kIgnoresFileStamps;
    sees_process_id_ |= kind == Kind::process_id;
    if (kind == Kind::clock) not_cacheable_.raise(MissReason::clock, word);
    if (kind == Kind::random) not_cacheable_.raise(MissReason::random, word);
    if (kind == Kind::input) not_cacheable_.raise(MissReason::input);
    if (kind == Kind::varies) not_cacheable_.raise(MissReason::output_varies);
  }
}

bool ToolRun::runs_its_input() const { return has_markers(family()); }

}  // namespace mk2ninja

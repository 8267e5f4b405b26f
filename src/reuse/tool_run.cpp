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
  enum class Kind : std::uint8_t {
    stamps,
    inodes,
    process_id,
    clock,
    date,
    random,
    input,
    varies,
    any_variable,  ///< It can read a variable whose name stands nowhere.
  };
  Kind kind = Kind::varies;
  std::string word;
  bool is_only_for_arguments = false;
};

struct MarkerRow {
  Family family;
  ImpurityMarker::Kind kind;
  std::string_view words;  ///< A tilde stands for a blank.
  bool is_only_for_arguments = false;
};

/// The rows of `shell` also hold for bash, and those of `compiler` for clang and nasm.
constexpr MarkerRow kMarkers[] = {
    {Family::shell, ImpurityMarker::Kind::stamps, "-nt -ot"},
    {Family::shell, ImpurityMarker::Kind::inodes, "-ef"},
    {Family::shell, ImpurityMarker::Kind::process_id, "$$ ${$} $! BASHPID"},
    {Family::shell, ImpurityMarker::Kind::varies, "PPID OLDPWD SHLVL"},
    {Family::shell, ImpurityMarker::Kind::input, "-t~0"},
    {Family::shell, ImpurityMarker::Kind::any_variable, "eval"},
    {Family::bash, ImpurityMarker::Kind::any_variable,
     "${! compgen PS4 declare~-n local~-n typeset~-n [~-v test~-v !~-v"},
    {Family::bash, ImpurityMarker::Kind::clock,
     "SECONDS EPOCHSECONDS EPOCHREALTIME %( @P} [~-N test~-N"},
    {Family::bash, ImpurityMarker::Kind::random, "RANDOM SRANDOM"},
    {Family::getconf, ImpurityMarker::Kind::varies, "_AVPHYS_PAGES"},
    {Family::compiler, ImpurityMarker::Kind::clock,
     "__TIME__ __TIMESTAMP__ __TIME_NUM__ __UTC_TIME__ __POSIX_TIME__"},
    {Family::compiler, ImpurityMarker::Kind::stamps, "GCC~dependency"},
    {Family::compiler, ImpurityMarker::Kind::date, "__DATE__"},
    {Family::compiler, ImpurityMarker::Kind::any_variable, "%:getenv"},
    {Family::nasm, ImpurityMarker::Kind::any_variable, "%! %ifenv %ifnenv %elifenv %elifnenv"},
    {Family::awk, ImpurityMarker::Kind::any_variable, "ENVIRON"},
    {Family::cmake, ImpurityMarker::Kind::any_variable, "ENV"},
    {Family::awk, ImpurityMarker::Kind::clock, "systime strftime"},
    {Family::awk, ImpurityMarker::Kind::random, "rand srand PROCINFO"},
    {Family::git, ImpurityMarker::Kind::clock,
     "=relative =human =~relative =~human :relative :human auto: %ar %cr %ah %ch"},
    {Family::git, ImpurityMarker::Kind::clock, "@{", true},
    {Family::cmake, ImpurityMarker::Kind::clock, "TIMESTAMP"},
    {Family::cmake, ImpurityMarker::Kind::random, "RANDOM cmake_host_system_information"},
    {Family::find, ImpurityMarker::Kind::clock, "%a %A"},
};

bool belongs_to(Family family, Family wider) {
  return family == wider || (family == Family::bash && wider == Family::shell) ||
         ((family == Family::clang || family == Family::nasm) && wider == Family::compiler);
}

constexpr std::size_t kMagicSize = 4;

/// Its macros are not there as text, so any of them may tell the time.
bool is_precompiled(const std::string& path, std::string_view start) {
  return is_one_of(suffix_of(path), {".gch", ".pch", ".gcm", ".pcm"}) ||
         is_one_of(start.substr(0, kMagicSize), {"gpch", "CPCH"});
}

/// The driver of a compiler makes up the arguments of its own parts from those that it was given.
bool is_part_of_compiler(const ProgramRow& row, const ToolRun& parent) {
  return parent.is_compiler() && row.is_compiler() &&
         (row.plain_options.empty() || row.family == Family::clang);
}

/// Whether `stat` is to show more than the name, type, mode and owner.
bool formats_stamps(const Invocation& call) {
  if (!call.is_of(Family::stat)) return false;
  const std::string format = call.last_value_of(Meaning::script);
  for (std::size_t at = 0; (at = format.find('%', at)) != kNotFound; at += 2) {
    if (!contains("aAfgGnNuU%", format[at + 1])) return true;
  }
  return format.empty();
}

bool lists_variables(const Invocation& call) {
  const auto is_setting = [](const std::string& word) {
    return word == "-" || contains(word, '=');
  };
  return call.is_of(Family::printenv) ||
         (call.is_of(Family::env) &&
          std::ranges::all_of(call.values_of(Meaning::operand), is_setting));
}

const std::vector<ImpurityMarker>& markers_of(Family family) {
  static const auto markers = [] {
    std::map<Family, std::vector<ImpurityMarker>> all;
    for (const ProgramRow& program : program_table()) all.try_emplace(program.family);
    for (auto& [each, list] : all) {
      for (const MarkerRow& row : kMarkers) {
        if (!belongs_to(each, row.family)) continue;
        for (const std::string_view spelling : Words(row.words)) {
          list.push_back({row.kind, replace_all(spelling, "~", " "), row.is_only_for_arguments});
        }
      }
    }
    return all;
  }();
  return markers.at(family);
}

}  // namespace

ToolRun::ToolRun(const ProgramRow& row, const Strings& words, const Strings& environment,
                 const ToolRun& parent) {
  const Invocation call = Invocation::as(row, words);
  row_ = call.row;
  traits_ = row_->traits;
  std::string unknown = call.unknown_word;
  const Strings operands = call.values_of(Meaning::operand);
  for (const std::string& operand : operands) {
    if (row.is_compiler() && operand.starts_with('@')) unknown = "@FILE";
  }
  if (!unknown.empty() && !is_part_of_compiler(row, parent)) {
    not_cacheable_.raise(MissReason::unknown_option,
                         concat(file_part(call.program()), " ", unknown));
  }
  if (call.has(Meaning::stamps) || formats_stamps(call)) count_stamps();
  if (row.is_shell() && !call.has(Meaning::script) && !operands.empty()) script_ = operands.front();
  keeps_directories_ = row.operands == Operands::directories && call.has(Meaning::parents) &&
                       !call.has(Meaning::permissions);
  if (call.has(Meaning::force) || keeps_directories_) traits_ |= kOverwrites;
  if (call.has(Meaning::keeps) || call.has(Meaning::stamps)) traits_ &= ~kOverwrites;
  if (call.last_value_of(Meaning::untracked) == "no") traits_ &= ~kTakesTimeForEntries;
  if (call.has(Meaning::host_name)) traits_ &= ~kIgnoresHostName;
  if (lists_variables(call)) volatile_use_.add_all();
  for (const std::string_view entry : environment) {
    if (entry.starts_with("TZ=")) time_zone_ = entry.substr(entry.starts_with("TZ=:") ? 4 : 3);
  }
  for (const std::string& word : words) {
    look_for_markers(word, /*is_argument=*/true);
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
  if (is_precompiled(path, read_start(path, kMagicSize))) {
    return not_cacheable_.raise(MissReason::precompiled_header, path);
  }
  // Clang maps its larger sources into memory, so no read shows them.
  if (family() == Family::clang) read_input(read_file(path).text);
}

void ToolRun::wrote(std::string_view text) {
  // `set` and `export -p` are too common as words, but their lists have these two in them.
  if (has_whole_word(text, "PATH=") || has_whole_word(text, "PWD=")) volatile_use_.add_all();
  volatile_use_.add_names_in(text);
}

bool ToolRun::is_time_zone(std::string_view path) const {
  return guess::is_time_zone_file(path) || (time_zone_ && path.ends_with(*time_zone_));
}

bool mentions_date(std::string_view source) {
  return std::ranges::any_of(markers_of(Family::compiler), [source](const ImpurityMarker& marker) {
    return marker.kind == ImpurityMarker::Kind::date && has_whole_word(source, marker.word);
  });
}

bool has_compiler_marker(const std::string& path, std::string_view content) {
  return is_precompiled(path, content) ||
         std::ranges::any_of(markers_of(Family::nasm), [content](const ImpurityMarker& marker) {
           return contains(content, marker.word);
         });
}

std::string without_prefix_map(std::string_view words, std::string_view tree) {
  if (!contains(words, tree)) return std::string(words);
  std::string rest(words);
  for (const std::string_view option : {"-ffile-prefix-map=", "-fdebug-prefix-map="}) {
    rest = replace_all(rest, concat(option, tree, "="), concat(option, "\n="));
  }
  return rest;
}

void ToolRun::look_for_markers(std::string_view text, bool is_argument) {
  using Kind = ImpurityMarker::Kind;
  if (is_shell()) volatile_use_.add_names_in(text);
  if (runs_libtool_) return;
  for (const auto& [kind, word, is_only_for_arguments] : markers_of(family())) {
    if ((is_only_for_arguments && !is_argument) || !has_whole_word(text, word)) continue;
    if (is_trusted_ && (kind == Kind::clock || kind == Kind::random)) continue;
    if (word == "eval" && is_argument && evals_only_literals(text)) continue;
    if (kind == Kind::any_variable) volatile_use_.add_all();
    composes_names_ |= kind == Kind::any_variable && is_shell();
    mentions_date_ |= kind == Kind::date;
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

bool ToolRun::runs_its_input() const { return !markers_of(family()).empty(); }

}  // namespace mk2ninja

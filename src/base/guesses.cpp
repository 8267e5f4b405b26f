// guesses.h says what each table is for, and what a wrong row costs.
#include "mk2ninja/base/guesses.h"

#include <array>
#include <utility>

#include "mk2ninja/base/paths.h"

namespace mk2ninja::guess {

namespace {

/// A name in a table. A star at its start or at its end stands for any text.
class Row {
 public:
  constexpr Row(const char* pattern)
      : text_(pattern), open_start_(text_.starts_with('*')), open_end_(text_.ends_with('*')) {
    if (open_start_) text_.remove_prefix(1);
    if (open_end_) text_.remove_suffix(1);
  }

  bool matches(std::string_view name) const {
    if (open_start_ || open_end_) return matches_with_star(name);
    // Every word of every compile comes here, and the last byte rules out most rows.
    return name.size() == text_.size() && name.back() == text_.back() && name == text_;
  }
  constexpr std::string_view text() const { return text_; }
  /// A number below `kStarts` for the first two characters.
  static constexpr std::size_t start_of(std::string_view name) {
    return static_cast<std::size_t>(name[0] & 31) * 32 + static_cast<std::size_t>(name[1] & 31);
  }
  static constexpr std::size_t kStarts = 1024;
  bool occurs_in(std::string_view line) const { return contains(line, text_); }

 private:
  bool matches_with_star(std::string_view name) const {
    if (!open_start_) return name.starts_with(text_.front()) && name.starts_with(text_);
    return open_end_ ? contains(name, text_) : name.ends_with(text_);
  }

  std::string_view text_;
  bool open_start_;
  bool open_end_;
};

bool is_in(std::span<const Row> table, std::string_view name) {
  for (const Row& row : table) {
    if (row.matches(name)) return true;
  }
  return false;
}

bool any_occurs_in(std::span<const Row> table, std::string_view line) {
  return std::ranges::any_of(table, [line](const Row& row) { return row.occurs_in(line); });
}

// clang-format off

// Files
constexpr Row kObjectSuffixes[] = {".o", ".lo", ".obj"};
constexpr Row kSourceSuffixes[] = {
    ".c", ".cc", ".cp", ".cpp", ".CPP", ".cxx", ".c++", ".C", ".cppm", ".ccm", ".cxxm", ".c++m",
    ".ixx", ".m", ".mm", ".M", ".S", ".s", ".sx", ".cu", ".hip", ".cl",
    ".f", ".for", ".ftn", ".f90", ".f95", ".f03", ".f08",
    ".F", ".FOR", ".FTN", ".fpp", ".FPP", ".F90", ".F95", ".F03", ".F08"};
constexpr Row kHeaderSuffixes[] = {".h", ".hh", ".hpp", ".hxx", ".H", ".inc", ".inl", ".def"};
constexpr Row kSuffixesForAnyOrder[] = {".c", ".cc", ".cpp", ".cxx", ".C", ".s", ".S"};
constexpr Row kDepfileSuffixes[] = {".d", ".P", ".Po", ".Plo", ".dep", ".deps", ".depend"};
constexpr Row kDepfileStems[] = {"depend", "deps", ".depend", ".deps"};
constexpr Row kSharedLibraries[] = {"*.so*"};
constexpr Row kTimeZoneFiles[] = {"*/localtime", "*/zoneinfo*"};
constexpr Row kLocaleFiles[] = {"/usr/lib/locale/*", "/usr/share/locale/*", "*/gconv/gconv-*"};
constexpr Row kScratchPaths[] = {"/tmp", "/var/tmp", "/var/cache", "/dev/shm", "/run"};
constexpr Row kScratchNames[] = {".cache", ".git"};
constexpr Row kSharedCaches[] = {
    ".ccache", "ccache", "ccache-tmp", "sccache", ".distcc", ".icecream-*", "__pycache__",
    "go-build", "hsperfdata_*", "fontconfig", "ModuleCache"};
constexpr Row kSystemRoots[] = {"/usr", "/lib", "/lib64", "/bin", "/sbin", "/etc", "/opt", "/nix"};

// Compilers and what stands around them
constexpr Row kCompilers[] = {
    "*cc", "*++", "clang", "c", "cxx", "mpicxx", "icx", "icpx", "icpc", "gfortran"};
constexpr Row kLibtoolOptions[] = {
    "-static", "-shared", "-prefer-pic", "-prefer-non-pic", "-no-suppress"};
constexpr Row kOnlyMentionCommands[] = {
    "echo", "printf", ":", "true", "test", "[", "eval", "set", "export", "trap"};
constexpr Row kCompilerVariables[] = {"*CC*", "*CXX*"};
constexpr Row kArchivers[] = {"ar", "*-ar"};
constexpr Row kLinkers[] = {"ld", "*-ld"};
constexpr Row kLinkArguments[] = {"--mode=link", "cmake_link_script"};

// Other programs
constexpr Row kMakes[] = {"make", "gmake", "gnumake", "mk2ninja-make"};
constexpr Row kMakeVariables[] = {"$MAKE", "${MAKE}", "${MAKE:-make}", "${MAKE-make}"};
constexpr Row kOtherBuildTools[] = {"ninja", "ninja-build"};
constexpr Row kOurNamesAsMake[] = {"*make*"};
constexpr Row kOurOtherNames[] = {"*mk2ninja*"};
constexpr Row kNinjas[] = {"ninja", "ninja-build", "samu"};
constexpr Row kShells[] = {"sh", "bash", "dash", "ksh", "mksh", "zsh", "ash"};
constexpr Row kPossibleShells[] = {"*sh"};
constexpr Row kPromptingPrograms[] = {
    "read", "sudo", "doas", "su", "pkexec", "passwd", "gpg", "gpg2",
    "ssh", "scp", "sftp", "ssh-add", "ssh-keygen"};
constexpr Row kToolchainQueries[] = {"*-config", "pkgconf"};
constexpr Row kOtherSearchers[] = {"mk2ninja", "git"};
/// Each row is a program, and an argument that has it sweep.
constexpr std::pair<std::string_view, std::string_view> kSweeps[] = {
    {"git", "clean"}, {"git", "purge"}, {"hg", "clean"}, {"hg", "purge"},
    {"find", "-delete"}, {"find", "rm"}, {"xargs", "rm"}};

// Targets
constexpr Row kCleaningGoals[] = {"*clean*", "clobber", "mrproper", "purge"};
constexpr Row kSweepingTargets[] = {"*clean*"};

// Variables of the environment
constexpr Row kAmbientVariables[] = {
    "LC_*", "SSH_*", "SUDO_*", "XDG_*", "TERM*", "TMUX*", "DBUS_*",
    "COLORTERM", "COLUMNS", "DISPLAY", "EDITOR", "HOME", "HOSTNAME", "LANG", "LANGUAGE", "LINES",
    "LOGNAME", "LS_COLORS", "MAIL", "NO_COLOR", "PAGER", "PATH", "PWD", "SHELL", "STY", "TMPDIR",
    "TZ", "USER", "USERNAME", "VISUAL", "WAYLAND_DISPLAY", "WINDOWID"};
constexpr Row kVolatileVariables[] = {
    // Terminals, multiplexers and shells
    "WINDOWID", "TMUX", "TMUX_PANE", "STY", "ZELLIJ*", "TERM_SESSION_ID", "ITERM_SESSION_ID",
    "KITTY_*", "ALACRITTY_*", "WEZTERM_*", "KONSOLE_DBUS_*", "GNOME_TERMINAL_*", "TILIX_ID",
    "TERMINATOR_*", "WT_SESSION", "WSL_INTEROP", "VSCODE_*", "NVIM", "GPG_TTY", "SHELL_SESSION_ID",
    "STARSHIP_SESSION_KEY", "ATUIN_*", "MAKE_TERMOUT", "MAKE_TERMERR",
    // Logins
    "SSH_AGENT_PID", "SSH_AUTH_SOCK", "SSH_CLIENT", "SSH_CONNECTION", "SSH_TTY", "DISPLAY",
    "WAYLAND_DISPLAY", "XAUTHORITY", "XDG_SESSION_*", "XDG_VTNR", "XDG_ACTIVATION_TOKEN",
    "DBUS_SESSION_BUS_ADDRESS", "SESSION_MANAGER", "DESKTOP_STARTUP_ID", "INVOCATION_ID",
    "JOURNAL_STREAM", "SYSTEMD_EXEC_PID", "MANAGERPID", "HOSTNAME",
    // CI jobs
    "CI_*", "GITLAB_*", "GITHUB_*", "RUNNER_*", "ACTIONS_*", "BUILDKITE_*", "CIRCLE_*", "TRAVIS_*",
    "DRONE_*", "BITBUCKET_*", "CIRRUS_*", "CODEBUILD_*", "TEAMCITY_*", "JENKINS_*", "HUDSON_*",
    "BUILD_ID", "BUILD_NUMBER", "BUILD_TAG", "BUILD_URL", "BUILD_DISPLAY_NAME", "BUILD_BUILDID",
    "BUILD_BUILDNUMBER", "BUILD_BUILDURI", "BUILD_SOURCEVERSION*", "SYSTEM_JOBID", "JOB_ID",
    "RUN_DISPLAY_URL", "RUN_CHANGES_DISPLAY_URL", "RUN_TESTS_DISPLAY_URL",
    "RUN_ARTIFACTS_DISPLAY_URL", "EXECUTOR_NUMBER", "GIT_COMMIT", "GIT_PREVIOUS_*", "SLURM_JOB*"};
/// Bash reads its start-up file if it has the first, and cmake has colours with the others.
constexpr Row kVolatileSwitches[] = {"SSH_CLIENT", "MAKE_TERMOUT", "MAKE_TERMERR"};
constexpr Row kSecretWords[] = {
    "*TOKEN", "*SECRET", "*PASSWORD", "*PASSWD", "PASS", "PASSPHRASE", "CREDENTIAL",
    "KEY", "APIKEY", "ACCESSKEY", "SECRETKEY", "PRIVATEKEY", "PRIVKEY", "SSHKEY"};
constexpr Row kShellBookkeeping[] = {"_", "OLDPWD", "SHLVL"};
constexpr Row kBenchmarkPadding[] = {
    "HYPERFINE_RANDOMIZED_ENVIRONMENT_OFFSET", "HYPERFINE_ITERATION"};
constexpr Row kScratchVariables[] = {"TMPDIR", "XDG_CACHE_HOME"};
constexpr Row kSharedCacheVariables[] = {
    "CCACHE_DIR", "CCACHE_TEMPDIR", "SCCACHE_DIR", "DISTCC_DIR", "GOCACHE", "PYTHONPYCACHEPREFIX"};
constexpr std::string_view kVerbosityVariables[] = {"V", "VERBOSE"};

// clang-format on

/// Makefiles export such a name with the commit in its value. The variables of tools have an
/// underscore in them, as in PKG_CONFIG_X_RELEASE.
bool is_release_string(std::string_view variable) {
  return variable.ends_with("RELEASE") && variable[0] >= 'A' && variable[0] <= 'Z' &&
         !contains(variable, '_');
}

/// `x86_64-linux-gnu-gcc-12.2` gives `gcc`, and `c99` gives `c`.
std::string_view without_machine_and_version(std::string_view program) {
  program = program.substr(0, program.find_last_not_of("0123456789.-") + 1);
  return program.substr(program.rfind('-') + 1);
}

}  // namespace

// Files

bool is_object_file(std::string_view path) { return is_in(kObjectSuffixes, suffix_of(path)); }

bool is_source_file(std::string_view path) { return is_in(kSourceSuffixes, suffix_of(path)); }

bool is_header_file(std::string_view path) { return is_in(kHeaderSuffixes, suffix_of(path)); }

bool compiles_in_any_order(std::string_view source) {
  return is_in(kSuffixesForAnyOrder, suffix_of(source));
}

bool is_depfile(std::string_view path) {
  return is_in(kDepfileSuffixes, suffix_of(path)) ||
         is_in(kDepfileStems, without_suffix(file_part(path)));
}

bool is_shared_library(std::string_view path) { return is_in(kSharedLibraries, file_part(path)); }

bool is_time_zone_file(std::string_view path) { return is_in(kTimeZoneFiles, path); }

bool is_locale_file(std::string_view path) { return is_in(kLocaleFiles, path); }

bool is_scratch_folder(std::string_view path) {
  return is_in(kScratchPaths, path) || is_in(kScratchNames, file_part(path));
}

bool is_shared_cache(std::string_view path) { return is_in(kSharedCaches, file_part(path)); }

bool is_system_file(std::string_view path) {
  return is_in(kSystemRoots, path.substr(0, path.find('/', 1)));
}

// Compilers and what stands around them

bool is_compiler(std::string_view path) {
  return is_in(kCompilers, without_machine_and_version(file_part(path)));
}

bool is_libtool_option(std::string_view option) { return is_in(kLibtoolOptions, option); }

bool only_mentions_commands(std::string_view program) {
  return is_in(kOnlyMentionCommands, program);
}

bool may_expand_to_compiler(std::string_view word) { return is_in(kCompilerVariables, word); }

bool is_archiver(std::string_view program) { return is_in(kArchivers, program); }

bool is_linker(std::string_view program) { return is_in(kLinkers, program); }

bool asks_for_link(std::string_view argument) { return is_in(kLinkArguments, argument); }

// Other programs

bool is_make(std::string_view program) { return is_in(kMakes, program); }

bool expands_to_make(std::string_view word) { return is_in(kMakeVariables, word); }

bool is_build_tool(std::string_view program) {
  return is_make(program) || is_in(kOtherBuildTools, program);
}

bool mentions_build_tool(std::string_view line) {
  return any_occurs_in(kMakes, line) || any_occurs_in(kOtherBuildTools, line);
}

bool is_our_name_as_make(std::string_view program) { return is_in(kOurNamesAsMake, program); }

bool may_be_our_name(std::string_view program) {
  return is_our_name_as_make(program) || is_in(kOurOtherNames, program);
}

bool is_ninja(std::string_view program) { return is_in(kNinjas, program); }

bool is_shell(std::string_view program) { return is_in(kShells, program); }

bool may_be_shell(std::string_view program) { return is_in(kPossibleShells, program); }

bool may_prompt(std::string_view program) { return is_in(kPromptingPrograms, program); }

bool mentions_prompting_program(std::string_view line) {
  return any_occurs_in(kPromptingPrograms, line);
}

bool is_toolchain_query(std::string_view program) { return is_in(kToolchainQueries, program); }

bool lists_only_to_search(std::string_view program) {
  return is_make(program) || is_in(kOtherSearchers, program);
}

bool sweeps_tree(const Strings& words) {
  if (words.empty()) return false;
  const std::string_view program = file_part(words.front());
  return std::ranges::any_of(kSweeps, [&](const auto& sweep) {
    return sweep.first == program && has(words, sweep.second);
  });
}

// Targets

bool is_cleaning_goal(std::string_view goal) {
  return is_in(kCleaningGoals, goal) && !is_object_file(goal);
}

bool may_sweep_tree(std::string_view target) {
  return is_in(kSweepingTargets, target) && suffix_of(target).empty();
}

// Variables of the environment

bool is_ambient(std::string_view variable) {
  return is_in(kAmbientVariables, variable) || is_shell_bookkeeping(variable);
}

bool is_volatile(std::string_view variable) {
  // A longer name could be missed in a script that is read in pieces.
  constexpr std::size_t kLongest = 64;
  // Every capital word of a script comes here, and its first two letters rule out most.
  static constexpr auto kHasRow = [] {
    std::array<bool, Row::kStarts> has_row{};
    for (const Row& row : kVolatileVariables) has_row.at(Row::start_of(row.text())) = true;
    return has_row;
  }();
  if (variable.size() < 2 || variable.size() > kLongest) return false;
  return ((kHasRow[Row::start_of(variable)] && is_in(kVolatileVariables, variable)) ||
          is_release_string(variable)) &&
         is_identifier(variable);
}

bool is_volatile_switch(std::string_view variable) { return is_in(kVolatileSwitches, variable); }

bool is_secret(std::string_view variable) {
  const auto is_lower = [](char c) { return c >= 'a' && c <= 'z'; };
  for (std::size_t at = 0; at < variable.size();) {
    // A word ends at what is no letter, and where a capital follows a small letter.
    std::string word;
    for (bool after_lower = false; at < variable.size() && is_letter(variable[at]); ++at) {
      const char c = variable[at];
      if (std::exchange(after_lower, is_lower(c)) && !is_lower(c)) break;
      word += is_lower(c) ? static_cast<char>(c - 'a' + 'A') : c;
    }
    const std::string_view singular(word.data(), word.size() - (word.ends_with('S') ? 1 : 0));
    if (is_in(kSecretWords, word) || is_in(kSecretWords, singular)) return true;
    if (word.empty()) ++at;
  }
  return false;
}

bool is_shell_bookkeeping(std::string_view variable) { return is_in(kShellBookkeeping, variable); }

bool is_benchmark_padding(std::string_view variable) { return is_in(kBenchmarkPadding, variable); }

bool names_scratch_folder(std::string_view variable) { return is_in(kScratchVariables, variable); }

bool names_shared_cache(std::string_view variable) {
  return is_in(kSharedCacheVariables, variable);
}

std::span<const std::string_view> verbosity_variables() { return kVerbosityVariables; }

}  // namespace mk2ninja::guess
